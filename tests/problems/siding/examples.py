from optbench.problems.siding import PROBLEM
from optbench.problems.siding.types import Instance, Train


def track(time_a, time_b, headway, *trains, criterion="total-time", ordinary=None):
    """A train is given like ``("Ap", 3, 9)``: origin and category, release, due."""
    built = tuple(
        Train(str(number), "AB".index(kind[0]), kind[1] == "p", release, due)
        for number, (kind, release, due) in enumerate(trains, start=1)
    )
    return Instance(built, (time_a, time_b), headway, criterion, ordinary_running_times=ordinary)


def evaluated(instance, *times):
    passages = [{"departs": departs, "leaves_siding": leaves} for departs, leaves in times]
    trains = {str(number): passage for number, passage in enumerate(passages, start=1)}
    return PROBLEM.evaluate(instance, {"trains": trains})
