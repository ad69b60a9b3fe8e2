"""The overview's figures as LaTeX macros, so that a paper's text follows a rerun."""

import re
import unicodedata
from collections.abc import Iterator

import pandas as pd

from optbench.display.latex import escaped
from optbench.display.measures import repeat_keys
from optbench.records.record import FAILED, Status
from optbench.reporting.analysis.pairs import MEASURES, Evidence, Pair
from optbench.reporting.page.overview import figures_of
from optbench.reporting.wording import p_text, ratio_text

FILE_NAME = "tables/macros.tex"
_DIGITS = "Zero One Two Three Four Five Six Seven Eight Nine"

_Figure = tuple[tuple[str, ...], object]
"""The words of a macro's name, and its value."""


class Macros:
    def __init__(self, study: str) -> None:
        self._study = study
        self._values: dict[str, str] = {}

    def add(self, experiment: str, runs: pd.DataFrame, evidence: Evidence | None) -> None:
        figures = [*_of_runs(runs), *(_of_evidence(evidence) if evidence else ())]
        for words, value in figures:
            name = _letters(*dict.fromkeys([self._study, experiment]), *words)
            while name in self._values:  # two methods may differ in punctuation alone
                name += "X"
            self._values[name] = escaped(str(value))

    def text(self) -> str:
        lines = [rf"\newcommand{{\{name}}}{{{value}}}" for name, value in self._values.items()]
        return "\n".join(["% Times are in seconds, and the excess in percent.", *lines, ""])


def _of_runs(runs: pd.DataFrame) -> Iterator[_Figure]:
    for key in ("method", "case", *repeat_keys(runs)):
        yield (f"{key}s",), f"{runs[key].nunique():,}"
    yield ("runs",), f"{len(runs):,}"
    yield ("failed",), f"{runs.status.isin(FAILED).sum():,}"
    yield ("unavailable",), f"{(runs.status == Status.UNAVAILABLE).sum():,}"


def _of_evidence(evidence: Evidence) -> Iterator[_Figure]:
    yield ("baseline",), evidence.comparison.baseline
    for kind, lead in (("", evidence.exact_lead), ("heuristic", evidence.heuristic_lead)):
        if lead is None:
            continue
        yield (kind, "common cases"), f"{lead.cases.sum():,}"
        places = list(zip(("leader", "second"), lead.methods, strict=False))
        yield from (((kind, place), method) for place, method in places)
        named = [((kind, place), method) for place, method in places]
        for words, method in [*named, *(((method,), method) for method in lead.methods)]:
            figures = figures_of(evidence, lead, method).items()
            yield from (((*words, key), "--" if text == "nan" else text) for key, text in figures)
        if lead.pair:
            yield from _of_pair((kind, "lead"), lead.pair, evidence.corrected(lead.pair))
    for pair in filter(evidence.decides, evidence.against_baseline):
        yield from _of_pair((pair.method, MEASURES[pair.measure]), pair, pair.p_holm)


def _of_pair(words: tuple[str, ...], pair: Pair, corrected_p: float) -> Iterator[_Figure]:
    for key in ("ratio", "low", "high"):
        yield (*words, key), ratio_text(getattr(pair, key))
    yield (*words, "p"), p_text(pair.p)
    yield (*words, "p corrected"), p_text(corrected_p)


def _letters(*words: str) -> str:
    """The words in capitals and small letters, which are all that a macro's name may hold."""
    text = unicodedata.normalize("NFKD", " ".join(words))
    text = re.sub(r"[0-9]", lambda digit: f" {_DIGITS.split()[int(digit[0])]} ", text)
    return "".join(word[0].upper() + word[1:] for word in re.findall("[A-Za-z]+", text))
