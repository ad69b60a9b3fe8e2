"""Times `exact` and `vnd2` on the cases of the paper's tables, in this process.

Each instance's maximum revenue is searched first; the five thresholds are shares of it. Every
solution passes the checker. Where `exact` needs more than 10 s, its radius at that moment is
compared with that of `vnd2` with 10 starts and 10 s. Prints one CSV row per run and a summary.
"""

import argparse
import math
import resource
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

from optbench import registry
from optbench.algorithm import Event, Run
from optbench.parameters import resolve
from optbench.problems.pricing.results import printed
from optbench.problems.pricing.types import Instance, Settings
from optbench.runs.request import Limits
from optbench.runs.supervisor import Observation
from optbench.runs.verdict import judge

PROBLEM = registry.problem("pricing")
PERCENTS = (10, 30, 50, 70, 90)
RACE_SECONDS = 10


def instances(table: int) -> Iterator[tuple[str, Instance]]:
    if table <= 2:
        library = registry.library("flpr")
        for number in range(1, 11):
            name = f"FLPr_100_{40 if table == 1 else 100}_{number:02}"
            yield name, PROBLEM.read(library.locate(f"{name}.txt"), Settings())
        return
    generator = registry.generator("pricing", "random")
    sizes = printed(table).xs(10, level="percent")[["sites", "customers", "facilities"]]
    sizes = sizes.assign(seed=sizes.groupby(list(sizes)).cumcount())
    for values in sizes.sort_values(list(sizes)).to_dict("records"):
        name = "random_{sites}_{customers}_r{facilities}_seed{seed}".format(**values)
        yield name, generator.build(resolve(generator.parameters, values))


def solve(instance: Instance, name: str, seconds: float, threads: int, **values: Any) -> dict:
    algorithm = registry.algorithm("pricing", name)
    if algorithm.warm_up:
        algorithm.warm_up()
    events: list[Event] = []
    started = time.process_time()
    run = Run(events.append, time_limit=seconds, backend="highs", threads=threads)
    algorithm.solve(instance, resolve(algorithm.parameters, values), run)
    events.append({"kind": "end", "seconds": run.elapsed})
    usage = {"processor_seconds": time.process_time() - started}
    return judge(PROBLEM, instance, Limits(time=seconds), Observation(events)) | usage


def lead_over_vnd2(instance: Instance, exact: dict) -> float:
    early = [point.objective or 0.0 for point in exact["trace"] if point.seconds <= RACE_SECONDS]
    rival = solve(instance, "vnd2", RACE_SECONDS, threads=1, starts=10)
    return max(early, default=0.0) - rival.get("objective", 0.0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", type=int, nargs="+", choices=[1, 2, 3, 4])
    parser.add_argument("--algorithm", default="exact")
    parser.add_argument("--set", nargs="*", default=[], metavar="KEY=VALUE")
    parser.add_argument("--time-limit", type=float, default=300)
    parser.add_argument("--revenue-limit", type=float, default=120, help="for the maximum revenue")
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()
    values = dict(pair.split("=") for pair in options.set)

    results: dict[str, list[dict]] = {"maximum revenues": [], "thresholds": []}
    leads = []
    print("instance,percent,threshold,status,objective,bound,seconds")

    def record(kind: str, case: str, result: dict) -> None:
        results[kind].append(result)
        details = result.get("details", {})
        objective = details.get("radius", details.get("revenue", ""))
        cells = [
            case,
            result["status"],
            objective,
            result.get("bound", ""),
            f"{result['seconds']:.3f}",
        ]
        print(*cells, sep=",", flush=True)

    for table in options.tables:
        for name, instance in instances(table):
            most = solve(instance, "exact", options.revenue_limit, options.threads)
            record("maximum revenues", f"{name},,", most)
            for percent in PERCENTS:
                threshold = math.floor(Fraction(most["details"]["revenue"]) * percent / 100)
                case = replace(instance, threshold=Fraction(threshold))
                result = solve(
                    case, options.algorithm, options.time_limit, options.threads, **values
                )
                record("thresholds", f"{name},{percent},{threshold}", result)
                is_quick = result["status"] == "optimal" and result["seconds"] <= RACE_SECONDS
                if options.algorithm == "exact" and not is_quick:
                    leads.append(lead_over_vnd2(case, result))

    for kind, runs in results.items():
        seconds = [run["seconds"] for run in runs]
        proved = sum(run["status"] == "optimal" for run in runs)
        times = f"{sum(seconds):.1f} s in all, at most {max(seconds):.2f} s"
        times += f", {sum(run['processor_seconds'] for run in runs):.1f} processor seconds"
        print(f"{kind}: {proved} of {len(runs)} proved, {times}", file=sys.stderr)
    if leads:
        spelled = ", ".join(f"{lead:.3f}" for lead in leads)
        print(f"radius of exact less that of vnd2 at {RACE_SECONDS} s: {spelled}", file=sys.stderr)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"peak memory: {peak:.0f} MB", file=sys.stderr)


if __name__ == "__main__":
    main()
