"""Mean times over subsets of the cases: time brackets and groups; and what the seed alone does."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from optbench.display.formats import best_cells
from optbench.display.items import Cell, Column, Table
from optbench.display.measures import shifted_geometric_mean
from optbench.errors import unknown_name
from optbench.reporting.analysis.comparison import Comparison
from optbench.reporting.analysis.pairs import COUNT_SHIFTS
from optbench.reporting.wording import counted, shifted_by

_MOST_VALUES, _QUANTILES = 8, 4
_LONGEST_KEY_IN_NAME = 14
"""A study's names leave room for so much in a file's name."""


def brackets_table(comparison: Comparison) -> list[Table]:
    methods = comparison.rivals
    if len(methods) < 2 and "brackets" not in comparison.analysis.model_fields_set:
        return []
    is_solved = (comparison.by_case("solved", "max")[methods] == 1).any(axis=1)
    slowest = comparison.by_case("charged_seconds")[methods].max(axis=1)
    subsets = {
        "All": pd.Series(True, comparison.cases),
        "Solved by all": comparison.solved()[methods].all(axis=1),
        **{
            f"≥ {seconds:g} s": is_solved & (slowest >= seconds)
            for seconds in sorted(comparison.analysis.brackets)
        },
    }
    note = (
        "A bracket holds the cases that some method solves and on which some method needs at least "
        "that time."
    )
    return _table(comparison, "brackets", "Mean times by bracket", "Subset", subsets, note)


def group_tables(comparison: Comparison) -> Iterator[Table]:
    facts = comparison.facts()
    keys = {key for known in facts for key in known}
    names: set[str] = set()
    for key in dict.fromkeys(comparison.analysis.group_by):
        name = "by-" + re.sub(r"[^\w-]", "_", key, flags=re.ASCII)[:_LONGEST_KEY_IN_NAME]
        name += f"-{len(names)}" if name.lower() in names else ""
        names.add(name.lower())
        title = f"Mean times by {key}"
        if key not in keys:
            cause = unknown_name("feature, generator parameter or setting", key, keys)
            yield Table(name, f"Left out: {title}", [Column("No rows")], [], [f"group_by: {cause}"])
            continue
        groups = _groups(pd.Series([known.get(key) for known in facts], comparison.cases, object))
        yield from _table(comparison, name, title, key, groups, "")


def _groups(values: pd.Series) -> dict[str, pd.Series]:
    """A group of cases for each value, or quartiles for many numbers."""
    present = values.dropna()
    is_numeric = all(isinstance(v, int | float) and not isinstance(v, bool) for v in present)
    groups = {}
    if is_numeric:
        numbers = values.astype(float)
        bins = numbers
        if numbers.nunique() > _MOST_VALUES:
            edges = numbers.quantile(np.arange(1, _QUANTILES) / _QUANTILES).to_numpy()
            bins = pd.Series(np.searchsorted(edges, numbers), values.index).where(numbers.notna())
        for key, members in numbers.groupby(bins):
            ends = dict.fromkeys(f"{end:.10g}" for end in (members.min(), members.max()))
            groups[" to ".join(ends)] = bins == key
    else:
        texts = values.map(str).where(values.notna())
        groups = {text: texts == text for text in sorted(texts.dropna().unique())}
    return groups | ({"(none)": values.isna()} if values.isna().any() else {})


def _table(
    comparison: Comparison,
    name: str,
    title: str,
    heading: str,
    subsets: dict[str, pd.Series],
    note: str,
) -> list[Table]:
    """A block for each subset, with a row for each method."""
    methods = comparison.rivals
    is_common = comparison.common_cases(methods)
    baseline = comparison.baseline if comparison.baseline in methods else methods[0]
    times = comparison.by_case("charged_seconds")[methods]
    solved, nodes = comparison.solved()[methods], comparison.by_case("nodes")[methods]
    nodes = nodes[solved.all(axis=1)].dropna(axis=1, how="all").dropna()
    rows: list[list[Any]] = []
    blocks = []
    for label, is_member in subsets.items():
        chosen = is_member & is_common
        if not chosen.any():
            continue
        own_times, own_solved = times[chosen], solved[chosen]
        own_nodes = nodes[chosen[nodes.index]]
        entrants = [(m, own_solved[m], own_times[m], own_nodes.get(m, [])) for m in methods]
        if len(methods) > 1:
            entrants.append(("Virtual best", own_solved.any(axis=1), own_times.min(axis=1), []))
            entrants.append(("Virtual worst", own_solved.all(axis=1), own_times.max(axis=1), []))
        base = shifted_geometric_mean(own_times[baseline], comparison.shift)
        blocks.append(range(len(rows), len(rows) + len(methods)))
        for method, is_solved, seconds, counts in entrants:
            mean = shifted_geometric_mean(seconds, comparison.shift)
            rows.append(
                [label, len(seconds), method, int(is_solved.sum()), mean, _ratio(mean, base)]
            )
            if nodes.size:
                rows[-1].append(shifted_geometric_mean(counts, COUNT_SHIFTS["nodes"]))
    if not rows:
        return []
    columns = [
        *(Column(heading), Column("Cases", "d"), Column("Method"), Column("Solved", "d")),
        *(Column("Time, s (SGM)", ".3f"), Column("Ratio", ".3f")),
        *([Column("Nodes (SGM)", ".0f")] if nodes.size else []),
    ]
    notes = [_definitions(comparison, baseline, int(is_common.sum()), has_nodes=bool(nodes.size))]
    table = Table(name, title, columns, rows, [*filter(None, [note]), *notes, comparison.setup], 2)
    bold: set[Cell] = set()
    for block in blocks:
        for at in (3, 4, 6)[: len(columns) - 4]:
            bold |= best_cells(table, ((row, at) for row in block), largest=at == 3)
    return [replace(table, bold=bold)]


def _definitions(comparison: Comparison, baseline: str, common: int, *, has_nodes: bool) -> str:
    who = "exact methods" if comparison.exact else "methods"
    text = (
        f"Over the {counted(common, 'case')} that all {who} ran, with "
        f"seeds averaged first. Solved: under every seed. {shifted_by(comparison.shift)}; a run "
        f"that does not solve its case counts its time limit. Ratio: to {baseline}."
    )
    if len(comparison.rivals) > 1:
        text += " Virtual best and worst: the fastest and the slowest method on each case."
    if has_nodes:
        text += f" Nodes: shifted by {COUNT_SHIFTS['nodes']:g}, over the cases that all solve."
    return text


def _ratio(value: float, base: float) -> float:
    if value == base:
        return 1.0
    return value / base if base else np.inf
