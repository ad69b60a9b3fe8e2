"""`exact` beside the papers' algorithms and CP-SAT, and at ten times the size; one at a time.

Without names of problems it measures all. It replaces their figures in results/reference.
"""

import argparse
import csv
import tempfile
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import Any

import pandas as pd
import yaml
from pydantic import BaseModel
from scipy.stats import gmean

import optbench
from optbench import Record, registry
from optbench.display.formats import to_csv, to_markdown
from optbench.display.items import Column, Table, our_setup
from optbench.published.values.entries import FOLDER
from optbench.records.ranking import compare, rank
from optbench.records.record import COMPLETED, PROVED


class Case(BaseModel):
    rivals: list[str]
    size: dict[str, Any]
    grows: list[str]
    also: dict[str, Any] = {}
    generator: str = "random"
    settings: dict[str, Any] = {}
    seeds: list[int] = [0, 1, 2]
    limit: float = 10
    has_scale: bool = True
    """Whether a percentage of the objective means anything."""

    def scaled(self, factor: int) -> dict[str, Any]:
        return self.size | {key: factor * self.size[key] for key in self.grows}


def measure(
    problem: str, case: Case, factor: int, algorithms: list[str]
) -> dict[str, list[Record]]:
    records: dict[str, list[Record]] = {name: [] for name in algorithms}
    for seed in case.seeds:
        with tempfile.TemporaryDirectory() as folder:
            target = Path(folder) / f"case{registry.problem(problem).suffix}"
            size = case.scaled(factor)
            optbench.generate(problem, case.generator, output=target, seed=seed, parameters=size)
            for name in algorithms:
                record = optbench.solve(
                    problem, target, algorithm=name, time_limit=case.limit, parameters=case.settings
                )
                if record.status not in COMPLETED:
                    raise SystemExit(f"{problem}, {name}: {record.status}: {record.reason}")
                print(f"{problem} x{factor} {name}: {record.status}, {record.seconds:.4f} s")
                records[name].append(record)
    return records


def seconds(record: Record) -> float:
    return record.seconds if record.status in PROVED else min(record.seconds, record.time_limit)


def seconds_to_match(record: Record, target: Record) -> float:
    """Until ``record`` first held a solution as good as the last of ``target``."""
    if target.objective is None:
        return seconds(record)
    problem = registry.problem(record.problem)
    goal = rank(target.objective, target.priority, target.sense)
    for point in record.trace:
        # A trace lacks the criteria that come first, which are known only for its last solution.
        if point.objective is None or (record.priority and point.objective != record.objective):
            continue
        if compare(problem, rank(point.objective, record.priority, record.sense), goal) < 1:
            return point.seconds
    return record.time_limit


def comparison(problem: str, case: Case, name: str, runs: dict[str, list[Record]]) -> list[Any]:
    ours, theirs = runs["exact"], runs[name]
    is_proof = registry.algorithm(problem, name).kind == "exact" or theirs[0].status in PROVED
    pairs = list(zip(ours, theirs, strict=True))
    if is_proof:
        their_time, our_time = gmean([(seconds(b), seconds(a)) for a, b in pairs])
    else:
        times = [(seconds_to_match(b, b), seconds_to_match(a, b)) for a, b in pairs]
        their_time, our_time = gmean(times)
    gains = _gains(pairs) if case.has_scale else []
    return [
        *(problem, _spelled(case.size), name, "proof" if is_proof else "its answer"),
        *(their_time, our_time, their_time / our_time),
        *(_proofs(theirs), _proofs(ours), gmean(list(map(seconds, theirs)))),
        *(gmean(list(map(seconds, ours))), 100 * fmean(gains) if gains else None),
    ]


def _gains(pairs: list[tuple[Record, Record]]) -> list[float]:
    return [
        (rank(theirs.objective, (), ours.sense).cost - rank(ours.objective, (), ours.sense).cost)
        / abs(theirs.objective)
        for ours, theirs in pairs
        if ours.objective and theirs.objective and ours.priority == theirs.priority
    ]


def growth(problem: str, case: Case, small: list[Record], large: list[Record]) -> list[Any]:
    before, after = (gmean(list(map(seconds, runs))) for runs in (small, large))
    gaps = [abs(r.bound / r.objective - 1) for r in large if r.objective and r.bound is not None]
    grown = _spelled({key: case.scaled(10)[key] for key in case.grows})
    factor = after / before if all(r.status in PROVED for r in large) else None
    gap = 100 * max(gaps) if gaps and case.has_scale else None
    memory = max(record.peak_memory for record in large)
    return [problem, grown, before, after, factor, _proofs(large), gap, memory]


def _proofs(records: list[Record]) -> str:
    return f"{sum(record.status in PROVED for record in records)} of {len(records)}"


def _spelled(values: dict[str, Any]) -> str:
    return ", ".join(f"{key} {value}" for key, value in values.items())


def tables(compared: list[Any], grown: list[Any], records: list[Record]) -> list[Table]:
    sides = ("Rival", "exact")
    columns = [
        *map(Column, ("Problem", "Size", "Rival", "Goal")),
        *(Column(("Time to the goal, s", side), ".3g") for side in sides),
        Column("Ratio", ",.1f"),
        *(Column(("Proved", side)) for side in sides),
        *(Column(("Whole run, s", side), ".3g") for side in sides),
        Column("Gain, %", ".2f"),
    ]
    notes = [
        "Times are geometric means over the seeds. Against an exact algorithm the goal is a proof; "
        "a run without one counts as its limit, which understates the ratio. Against a heuristic "
        "it is the moment when each side first holds a solution as good as the heuristic's last. "
        "Gain: by how much exact ends better, on average, where both have a solution.",
        our_setup(pd.DataFrame(map(dict, records))),
    ]
    growth_columns = [
        *(Column("Problem"), Column("Grown to")),
        *(Column(("Time, s", side), ".3g") for side in ("Before", "After")),
        *(Column("Factor", ",.1f"), Column("Proved")),
        *(Column("Largest gap, %", ".2f"), Column("Memory, MB", ",d")),
    ]
    growth_notes = ["A factor is given only where every larger case was proved within the limit."]
    return [
        Table("speed", "`exact` beside its rivals", columns, compared, notes),
        Table("growth", "`exact` at ten times the size", growth_columns, grown, growth_notes),
    ]


def with_other_rows(table: Table, order: list[str]) -> Table:
    """Keeps the published rows of the problems that were not measured now."""
    path, measured = FOLDER / "speed" / f"{table.name}.csv", {row[0] for row in table.rows}
    published = list(csv.reader(path.read_text().splitlines()))[1:] if path.exists() else []
    kept = [
        [
            (float(cell) if cell else None) if column.number_format else cell
            for column, cell in zip(table.columns, row, strict=True)
        ]
        for row in published
        if row[0] in order and row[0] not in measured
    ]
    return replace(table, rows=sorted([*table.rows, *kept], key=lambda row: order.index(row[0])))


def main() -> None:
    cases = yaml.safe_load(Path(__file__).with_name("speed_cases.yaml").read_text())
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", metavar="PROBLEM")
    chosen = parser.parse_args().problems
    if unknown := set(chosen) - set(cases):
        parser.error(f"no case for {', '.join(unknown)}")
    compared, grown, records = [], [], []
    for problem in chosen or cases:
        case = Case(**cases[problem])
        runs = measure(problem, case, 1, ["exact", *case.rivals])
        compared += [comparison(problem, case, name, runs) for name in case.rivals]
        if case.also:
            other = case.model_copy(update={"size": case.size | case.also})
            other_runs = measure(problem, other, 1, ["exact", *case.rivals])
            compared += [comparison(problem, other, name, other_runs) for name in case.rivals]
        large = measure(problem, case, 10, ["exact"])["exact"]
        grown.append(growth(problem, case, runs["exact"], large))
        records += runs["exact"]
    results = [with_other_rows(table, list(cases)) for table in tables(compared, grown, records)]
    page = "".join(f"\n## {table.title}\n{to_markdown(table)}" for table in results)
    print(page)
    (FOLDER / "speed").mkdir(exist_ok=True)
    (FOLDER / "speed" / "README.md").write_text(f"# Speed\n\nWritten by `make bench`.\n{page}")
    for table in results:
        (FOLDER / "speed" / f"{table.name}.csv").write_text(to_csv(table))


if __name__ == "__main__":
    main()
