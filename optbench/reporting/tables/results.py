"""The table that papers print: a row for each case, columns for each method, and their means."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from optbench.display.formats import DAGGER
from optbench.display.items import PRINTED, Cell, Column, Table
from optbench.display.measures import repeat_counts, shifted_geometric_mean
from optbench.errors import unknown_name
from optbench.reporting.analysis.comparison import Comparison
from optbench.reporting.data.listed_values import known_objective
from optbench.reporting.wording import counted, shared_parts, shifted_by, without_parts
from optbench.study.literature import PrintedResult
from optbench.study.schema import PER_METHOD

MATCHED, BEATEN = "*", "**"
_BEST_KNOWN = "best_known"
_DEFAULT_FEATURES = 2
_DIGITS = 6
_PERCENT, _SECONDS = ".3f", ".2f"


@dataclass
class _Entry:
    """One column, with a value for each case."""

    column: Column
    values: pd.Series
    key: str = ""
    mean: float | None = None
    merit: pd.Series | None = None
    """Smaller is better; NaN where it does not compete."""
    marks: pd.Series | None = None


@dataclass
class _Results:
    comparison: Comparison
    literature: dict[str, dict[str, PrintedResult]]
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        comparison = self.comparison
        self.cases = pd.Index(comparison.cases)
        self.firsts = comparison.runs.drop_duplicates("case").set_index("case").reindex(self.cases)
        self.sign = self.firsts.sense.map({"min": 1.0, "max": -1.0})
        stored = comparison.stored.drop_duplicates("case")
        outside = map(known_objective, stored.known, stored.listed)
        self.known = pd.Series(list(outside), stored.case, float).reindex(self.cases)
        self.common = comparison.common_cases(comparison.methods)
        found = comparison.by_case("objective")[comparison.solvers]
        self.answered = found.notna().all(axis=1) & self.firsts.best.notna()
        objectives = pd.concat([comparison.runs.objective, self.known]).dropna()
        self.is_whole = bool(np.isclose(objectives, objectives.round(), rtol=1e-9, atol=0).all())
        self.typical = float(objectives.abs().median()) if len(objectives) else 1.0

    def about_cases(self) -> Iterator[_Entry]:
        facts = self.comparison.facts()
        keys = self.comparison.analysis.results.columns
        if keys is None:
            features = dict.fromkeys(key for own in self.comparison.stored.features for key in own)
            keys = [*list(features)[:_DEFAULT_FEATURES], _BEST_KNOWN]
        for key in dict.fromkeys(keys):
            if key == _BEST_KNOWN:
                values = self.known.fillna(self.firsts.best)
                yield _Entry(self._objective("Best known"), values, mean=self._mean(values))
            elif any(key in known for known in facts):
                values = pd.Series([known.get(key) for known in facts], self.cases, object)
                is_number = all(isinstance(value, int | float | None) for value in values)
                heading = key.replace("_", " ")
                yield _Entry(
                    Column(heading[:1].upper() + heading[1:], ".10g" if is_number else ""), values
                )
            else:
                valid = {_BEST_KNOWN, *(key for known in facts for key in known)}
                self.notes.append(f"Left out: {unknown_name('column', key, valid)}.")

    def of_method(self, method: str) -> Iterator[_Entry]:
        comparison = self.comparison
        runs = comparison.runs[comparison.runs.method == method]
        chosen = comparison.analysis.results.per_method
        shown = chosen or self._usual_keys(runs)
        builders = {"best": self._best, "mean": self._mean_over_seeds, "sd": self._sd}
        builders |= {"excess": self._excess, "gap": self._gap, "seconds": self._seconds}
        for key in dict.fromkeys(chosen or PER_METHOD):
            heading = (
                method,
                "Objective"
                if key == "best" and "mean" not in shown and not chosen
                else PER_METHOD[key],
            )
            entry = builders[key](method, runs, heading)
            csv_heading = f"{method} / {PER_METHOD[key]}"
            entry.column = replace(
                entry.column, csv_heading=csv_heading, is_csv_only=key not in shown
            )
            entry.key = key
            yield entry
        yield _Entry(Column((method, "Status"), is_csv_only=True), comparison.statuses[method])

    def of_literature(self, label: str) -> Iterator[_Entry]:
        group, found = f"{label} ({PRINTED})", self.literature[label]
        results = [found.get(case) for case in self.cases]
        for key, name in (("objective", "Objective"), ("bound", "Bound"), ("seconds", "Time, s")):
            numbers = [getattr(result, key, None) for result in results]
            values = pd.Series([number and number.value for number in numbers], self.cases, float)
            if key == "seconds" and values.notna().any():
                mean = shifted_geometric_mean(values[self.common], self.comparison.shift)
                yield _Entry(Column((group, name), _SECONDS), values, mean=mean)
            elif key == "objective" or values.notna().any():
                entry = _Entry(self._objective((group, name)), values, mean=self._mean(values))
                if key == "objective":
                    # One that is our best value with fewer digits is level with it.
                    pairs = zip(numbers, self.firsts.best, strict=True)
                    is_level = [bool(number and number.covers(best)) for number, best in pairs]
                    entry.key = "best"
                    entry.merit = (self.sign * (values - self.firsts.best)).mask(is_level, 0.0)
                yield entry

    def _usual_keys(self, runs: pd.DataFrame) -> list[str]:
        """Those that say something about these runs."""
        kind = runs.kind.iloc[0]
        has_seeds = repeat_counts(runs).max() > 1
        is_open = kind == "heuristic" or (kind == "exact" and not runs.solved.all())
        says = {
            "best": kind != "relaxation",
            "mean": has_seeds and is_open,
            "sd": has_seeds and is_open,
            "excess": is_open and (self.comparison.runs.kind == "heuristic").any(),
            "gap": kind == "exact",
            "seconds": kind != "heuristic" or not (runs.stop == "time_limit").all(),
        }
        return [key for key in PER_METHOD if says[key]]

    def _best(self, method: str, runs: pd.DataFrame, heading: tuple[str, str]) -> _Entry:
        best = runs.sort_values(["is_outranked", "excess"], kind="stable").drop_duplicates("case")
        best = best.set_index("case").reindex(self.cases)
        values = best.objective
        counts = best.is_outranked.eq(False)
        merit = (self.sign * (values - best.best)).mask(best.excess == 0, 0.0).where(counts)
        marks = pd.Series(list(map(_mark, best.itertuples(), self.known, self.sign)), self.cases)
        column = self._objective(heading)
        return _Entry(column, values, mean=self._mean(values), merit=merit, marks=marks)

    def _mean_over_seeds(self, method: str, runs: pd.DataFrame, heading: tuple[str, str]) -> _Entry:
        values = self.comparison.by_case("objective")[method]
        merit = self.comparison.by_case("excess")[method].round(9)
        column = self._objective(heading, is_mean=True)
        return _Entry(column, values, mean=self._mean(values), merit=merit)

    def _sd(self, method: str, runs: pd.DataFrame, heading: tuple[str, str]) -> _Entry:
        values = self.comparison.by_case("objective", "std")[method]
        column = Column(heading, "g", shown_as=partial(_number, places=self._places(is_mean=True)))
        return _Entry(column, values, mean=self._mean(values))

    def _excess(self, method: str, runs: pd.DataFrame, heading: tuple[str, str]) -> _Entry:
        return self._percentage("excess", method, heading)

    def _gap(self, method: str, runs: pd.DataFrame, heading: tuple[str, str]) -> _Entry:
        entry = self._percentage("gap", method, heading)
        if runs.kind.iloc[0] != "exact" and runs.gap.isna().all():
            return _Entry(entry.column, entry.values * np.nan)
        return entry

    def _seconds(self, method: str, runs: pd.DataFrame, heading: tuple[str, str]) -> _Entry:
        comparison = self.comparison
        values, solved = comparison.by_case("charged_seconds")[method], comparison.solved()[method]
        entry = _Entry(Column(heading, _SECONDS), values)
        entry.mean = shifted_geometric_mean(values[self.common], comparison.shift)
        entry.marks = (values.notna() & ~solved).map({True: DAGGER, False: ""})
        if method in comparison.exact:  # a heuristic chooses its own time
            entry.merit = values.round(2).where(solved)
        return entry

    def _percentage(self, key: str, method: str, heading: tuple[str, str]) -> _Entry:
        values = self.comparison.by_case(f"charged_{key}")[method]
        if key == "excess" and method not in self.comparison.solvers:
            values = values * np.nan
        mean = float(values[self.common].mean())
        return _Entry(Column(heading, _PERCENT), values, mean=mean, merit=values.round(3))

    def _mean(self, values: pd.Series) -> float | None:
        return float(values[self.answered].mean(skipna=False)) if self.answered.any() else None

    def _places(self, *, is_mean: bool) -> int:
        if self.is_whole:
            return 1 if is_mean else 0
        return int(np.clip(_DIGITS - math.log10(self.typical or 1.0), 2, _DIGITS))

    def _objective(self, heading: str | tuple[str, str], *, is_mean: bool = False) -> Column:
        return Column(heading, "g", shown_as=partial(_number, places=self._places(is_mean=is_mean)))


def results_table(comparison: Comparison, literature: dict[str, dict[str, PrintedResult]]) -> Table:
    results = _Results(comparison, literature)
    entries = [*results.about_cases()]
    entries += [entry for label in literature for entry in results.of_literature(label)]
    entries += [entry for method in comparison.methods for entry in results.of_method(method)]
    cells = zip(comparison.cases, *(entry.values.tolist() for entry in entries), strict=True)
    rows = [*map(list, cells), ["Mean", *(entry.mean for entry in entries)]]
    marks = {
        (row, at): mark
        for at, entry in enumerate(entries, start=1)
        for row, mark in enumerate(() if entry.marks is None else entry.marks)
        if mark
    }
    title = comparison.analysis.results.caption or "Results by case"
    columns = [_case_column(results), *(entry.column for entry in entries)]
    notes = [*results.notes, _explanation(results, entries, set(marks.values())), comparison.setup]
    bold = _bold(entries, results)
    return Table("results", title, columns, rows, notes, bold=bold, marks=marks, has_footer=True)


def _case_column(results: _Results) -> Column:
    """The parameters that all generated cases share go into a note."""
    if shared := shared_parts(results.comparison.cases):
        results.notes.append(f"All cases have {', '.join(shared)}.")
    return Column("Case", shown_as=partial(without_parts, parts=shared))


def _bold(entries: list[_Entry], results: _Results) -> set[Cell]:
    bold = set()
    for key in PER_METHOD:
        rivals = {
            at: entry
            for at, entry in enumerate(entries, start=1)
            if entry.key == key and entry.merit is not None
        }
        if len(rivals) < 2:
            continue
        merits = pd.DataFrame({at: entry.merit for at, entry in rivals.items()})
        means = pd.Series({at: entry.mean for at, entry in rivals.items()}, dtype=float)
        if key in ("best", "mean"):  # these have a better side only if all cases agree on it
            signs = results.sign[results.answered].unique()
            is_plain = len(signs) == 1 and not results.comparison.runs.is_outranked.any()
            means *= signs[0] if is_plain else np.nan
        # Objectives may have any size, so they tie by their leading digits.
        digits = {"seconds": ".2f", "excess": ".3f", "gap": ".3f"}.get(key, ".13g")
        merits.loc[len(merits)] = means.map(lambda mean, digits=digits: float(format(mean, digits)))
        is_best = merits.eq(merits.min(axis=1), axis=0).to_numpy()
        bold |= {(row, merits.columns[at]) for row, at in np.argwhere(is_best).tolist()}
    return bold


def _mark(run: Any, known: float, sign: float) -> str:
    """Whether a run's objective matches or beats the value that was known beforehand."""
    if math.isnan(known) or math.isnan(run.objective) or run.is_outranked:
        return ""
    listed = run.listed and run.listed.objective
    if listed.covers(run.objective) if listed else abs(run.objective - known) <= run.tolerance:
        return MATCHED
    return BEATEN if sign * run.objective < sign * known else ""


def _number(value: float, places: int) -> str:
    """With these decimals, or more where it would otherwise lose its first digits."""
    if abs(value) >= 1e15 or 0 < abs(value) < 1e-6:
        return f"{value:.{_DIGITS}g}"
    if 0 < abs(value) < 1:
        places = max(places, 1 - math.floor(math.log10(abs(value))))
    elif not places and not math.isclose(value, round(value), rel_tol=1e-9):
        places = 1
    return f"{value + 0.0:.{places}f}"


def _explanation(results: _Results, entries: list[_Entry], marks: set[str]) -> str:
    comparison = results.comparison
    shown = {entry.key for entry in entries if not entry.column.is_csv_only}
    seeds = repeat_counts(comparison.runs)
    repeats = "runs a case" if comparison.runs.permutation.any() else "seeds"
    over = " to ".join(map(str, sorted({seeds.min(), seeds.max()})))
    is_all = results.common.all() and results.answered.all()
    sentences = {
        f"Over {over} {repeats}: the best objective, and the means of the rest.": seeds.max() > 1,
        "SD: the sample standard deviation.": "sd" in shown,
        "Best known: from the literature or an earlier study where there is such a value, and "
        "otherwise the best of these runs.": results.known.notna().any(),
        "Excess: over the best solution known, these runs included.": "excess" in shown,
        "Gap: between objective and bound.": "gap" in shown,
        "Both count at most 100 %, and so much where a run has none.": {"gap", "excess"} <= shown,
        "Bold: the best of the row.": len(comparison.methods) + len(results.literature) > 1,
        f"{MATCHED} It matches the best known value.": MATCHED in marks,
        f"{BEATEN} It beats the best known value.": BEATEN in marks,
        f"{DAGGER} Not solved under every seed; such a run counts its time limit.": DAGGER in marks,
        f"The mean time is an {shifted_by(comparison.shift)}.": "seconds" in shown,
        f"Means are over the {counted(int(results.common.sum()), 'case')} that all methods ran; of "
        f"objectives, over the {int(results.answered.sum()):,} on which all found one.": not is_all,
        "Printed values are unchecked; printed times are of other machines.": results.literature,
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)
