"""What a report adds for a tuned method: the verdict, the search, and which values mattered."""

import math
from typing import Any

import yaml

from optbench.display import style
from optbench.display.items import Chart, Column, Exhibit, Table
from optbench.records.record import FAILED
from optbench.records.summaries import Search, Trial
from optbench.reporting.analysis.pairs import MEASURES, Evidence
from optbench.reporting.tables.pairs import too_few
from optbench.reporting.wording import counted, p_text, ratio_text

FILE_NAME = "tuned.yaml"
_UNITS = {"seconds": "Time, s", "excess": "Excess, %", "primal_integral": "Primal integral, s"}


def verdict(search: Search, evidence: Evidence | None) -> str:
    if search.winner == search.trials[0].label:
        return (
            f"Tuning brought nothing: none of {len(search.trials) - 1} candidates beat the default."
        )
    pairs = evidence.against_baseline if evidence else []
    pair = next((p for p in pairs if p.measure == search.measure), None)
    pair = pair or next((p for p in pairs if evidence and evidence.decides(p)), None)
    if evidence is None or pair is None:
        return "Tuning brought nothing that the test cases show."
    ratio, low, high = map(ratio_text, (pair.ratio, pair.low, pair.high))
    figures = (
        f"on {counted(pair.cases, 'test case')}, the ratio of Tuned to Default in "
        f"{MEASURES[pair.measure]} is {ratio} (interval {low} to {high}, p {p_text(pair.p)})"
    )
    runs = evidence.comparison.runs
    default, tuned = (
        runs.status[runs.method == m].isin(FAILED).sum() for m in (pair.baseline, pair.method)
    )
    if tuned > default:
        return f"Tuning did harm: Tuned fails in {counted(int(tuned), 'run')}; {figures}."
    match evidence.verdict(pair):
        case "better":
            return f"Tuning helped: {figures}."
        case "worse":
            return f"Tuning did harm, so keep the default: {figures}."
        case "too few":
            cases = too_few(evidence, [pair])
            return f"Tuning brought nothing that so few cases can show ({cases}): {figures}."
    return f"Tuning brought nothing that the test cases show: {figures}."


def as_yaml(search: Search, sentence: str) -> str:
    return f"# {sentence}\n{yaml.safe_dump(search.entry, sort_keys=False, allow_unicode=True)}"


def exhibits(search: Search) -> list[Exhibit]:
    return [*_changed_back(search), _trials(search), _progress(search)]


def _trials(search: Search) -> Table:
    unit, keys = _UNITS[search.measure], list(search.defaults)
    columns = [
        *(Column("Trial", csv_heading="trial"), Column("Fate", csv_heading="fate")),
        *(Column("Runs", "d", "runs"), Column("Runs so far", "d", "runs_so_far")),
        Column((unit, "Own"), ".4g", search.measure),
        Column((unit, "Default"), ".4g", f"default_{search.measure}"),
        *(Column(_name(key), csv_heading=_heading(key, keys)) for key in keys),
    ]
    rows = [
        [
            *(trial.label, "won" if trial.label == search.winner else trial.fate),
            *(trial.runs, trial.runs_so_far, trial.value, trial.rivals_value),
            *(_spelt(trial.choice.get(key, search.defaults[key])) for key in keys),
        ]
        for trial in search.trials
    ]
    note = (
        f"On the search's {counted(search.cases, 'case')}, none of which is a test case. Each mean "
        "is geometric and shifted, over the runs of that trial. A run that is cut short or does "
        "not solve its case counts twice its limit, and a failed one more than any answer. The "
        "winner was chosen by these figures, so they flatter it."
    )
    return Table("trials", "The trials of the search", columns, rows, [note])


def _changed_back(search: Search) -> list[Table]:
    winner = next(trial for trial in search.trials if trial.label == search.winner)
    ordered = sorted(search.changed_back.items(), key=lambda item: -_ratio(item[1], missing=0))
    rows = [
        [
            *(_name(key), _spelt(winner.choice[key]), _spelt(search.defaults[key]), trial.runs),
            *(trial.rivals_value, trial.value, _ratio(trial)),
        ]
        for key, trial in ordered
    ]
    unit = _UNITS[search.measure]
    columns = [
        *(Column("Parameter"), Column(("Value", "Tuned")), Column(("Value", "Default"))),
        Column("Runs", "d"),
        *(Column((unit, name), ".4g") for name in ("Tuned", "Changed back")),
        Column("Ratio", ".3f"),
    ]
    note = (
        "Tuned with one value changed back, on cases of the search. A ratio near 1 says that the "
        "value did not matter. Tuned's own runs were chosen for their luck too, so all ratios lean "
        "above 1."
    )
    return [Table("ablation", "Which values mattered", columns, rows, [note])] if rows else []


def _progress(search: Search) -> Chart:
    figure = style.new_figure()
    axes, (dark, light) = figure.subplots(), style.colours(2)
    leaders = [trial for trial in search.trials if trial.fate == "led"]
    end = max(trial.runs_so_far for trial in search.trials)
    others = [trial for trial in search.trials if trial.fate == "dropped"]
    axes.plot([t.runs_so_far for t in others], [*map(_ratio, others)], ".", color=light)
    ratios = [_ratio(trial, missing=1) for trial in leaders]
    places = [*(trial.runs_so_far for trial in leaders), end]
    axes.step(places if leaders else [], [*ratios, *ratios[-1:]], where="post", color=dark)
    axes.set(xlabel="Runs", ylabel=f"{MEASURES[search.measure].capitalize()} over the default's")
    axes.set_ylim(0, 2)
    style.add_legend(figure, {"The leader": dark, "Dropped candidates, on their few runs": light})
    return Chart("search", "The progress of the search", figure, ["Ratios above 2 are not shown."])


def _ratio(trial: Trial, missing: float = math.nan) -> float:
    return trial.value / trial.rivals_value if trial.rivals_value > 0 else missing


def _name(key: str) -> str:
    return key.partition(".")[2]


def _heading(key: str, keys: list[str]) -> str:
    taken = ["trial", "fate", "runs", "runs_so_far", *MEASURES, *map(_name, keys)]
    return key if taken.count(_name(key)) > 1 else _name(key)


def _spelt(value: Any) -> str:
    return "default" if value is None else str(value)
