"""The table of each method against the baseline, and the sentences that say what it supports."""

from optbench.display.items import Column, Table
from optbench.reporting.analysis.comparison import Comparison
from optbench.reporting.analysis.pairs import (
    COUNT_SHIFTS,
    EXCESS_SHIFT,
    MEASURES,
    NOISE_SECONDS,
    NOISE_SHARE,
    Evidence,
    Pair,
)
from optbench.reporting.analysis.significance import LEVEL, fewest_cases
from optbench.reporting.wording import counted, joined, p_text, ratio_text


def pairs_table(evidence: Evidence) -> list[Table]:
    comparison, pairs = evidence.comparison, evidence.against_baseline
    if not pairs:
        return []
    columns = [
        Column("Method", csv_heading="method"),
        Column("baseline", is_csv_only=True),
        Column("Measure", csv_heading="measure", shown_as=MEASURES.__getitem__),
        Column("Cases", "d", "cases"),
        Column("Ratio", ".3f", "ratio", ratio_text),
        *(
            Column(("95 % interval", end.capitalize()), ".3f", end, ratio_text)
            for end in ("low", "high")
        ),
        Column(("p", "Wilcoxon"), ".3f", "p", p_text),
        Column(("p", "Holm"), ".3f", "p_holm", p_text),
        *(Column(name.capitalize(), "d", name) for name in ("wins", "losses", "ties")),
    ]
    rows = [
        [
            *(pair.method, pair.baseline, pair.measure, pair.cases),
            *(pair.ratio, pair.low, pair.high, pair.p, pair.p_holm),
            *(pair.wins, pair.losses, pair.cases - pair.evidence),
        ]
        for pair in pairs
    ]
    ratio = [column.csv_heading for column in columns].index("ratio")
    bold = {
        (at, ratio)
        for at, pair in enumerate(pairs)
        if evidence.decides(pair) and evidence.verdict(pair) in ("better", "worse")
    }
    title = f"Each method against {comparison.baseline}"
    notes = [*verdicts(evidence), _definitions(comparison, pairs), comparison.setup]
    return [Table("pairs", title, columns, rows, notes, key_columns=1, bold=bold)]


def verdicts(evidence: Evidence) -> list[str]:
    comparison, sentences = evidence.comparison, []
    if comparison.analysis.baseline not in (None, comparison.baseline):
        sentences.append(
            f"The baseline {comparison.analysis.baseline} has no run here, so "
            f"{comparison.baseline} stands in."
        )
    deciding = list(filter(evidence.decides, evidence.against_baseline))
    for measure in ("seconds", "excess", "primal_integral"):
        if pairs := [pair for pair in deciding if pair.measure == measure]:
            clauses = "; ".join(_clauses(evidence, pairs))
            sentences.append(f"In {MEASURES[measure]}, against {comparison.baseline}: {clauses}.")
    return sentences


def too_few(evidence: Evidence, pairs: list[Pair]) -> str:
    most = max(pair.evidence for pair in pairs)
    return (
        f"{most} without a tie, where the test needs at least {fewest_cases(evidence.test_count)}"
    )


def _clauses(evidence: Evidence, pairs: list[Pair]) -> list[str]:
    def having(verdict: str) -> list[Pair]:
        return [pair for pair in pairs if evidence.verdict(pair) == verdict]

    def names(chosen: list[Pair]) -> str:
        return joined([pair.method for pair in chosen])

    clauses = []
    for verdict, sign in (("better", 1), ("worse", -1)):
        if chosen := sorted(having(verdict), key=lambda pair: sign * pair.ratio):
            verb = "is" if len(chosen) == 1 else "are"
            clauses.append(
                f"{joined(list(map(_with_ratio, chosen)))} {verb} significantly {verdict}"
            )
    if chosen := having("disagreement"):
        clauses.append(
            f"the test and the ratio disagree for {joined(list(map(_with_ratio, chosen)))}, so "
            "nothing is claimed: the test follows most cases, and the ratio the largest differences"
        )
    if chosen := having("level"):
        is_gated = any(pair.p_holm < LEVEL for pair in chosen)
        allowing = f", allowing for all {evidence.test_count} tests of pairs" if is_gated else ""
        clauses.append(f"the cases show no significant difference for {names(chosen)}{allowing}")
    if chosen := having("too few"):
        clauses.append(
            f"there are too few cases to tell for {names(chosen)} ({too_few(evidence, chosen)})"
        )
    return clauses


def _with_ratio(pair: Pair) -> str:
    ratio, low, high = map(ratio_text, (pair.ratio, pair.low, pair.high))
    return f"{pair.method} (ratio {ratio}, interval {low} to {high})"


def _definitions(comparison: Comparison, pairs: list[Pair]) -> str:
    measures = {pair.measure for pair in pairs}
    shifts = [f"{comparison.shift:g} s"]
    shifts += [f"{EXCESS_SHIFT:g} % of excess"] if "excess" in measures else []
    shifts += [counted(int(n), key[:-1]) for key, n in COUNT_SHIFTS.items() if key in measures]
    sentences = [
        "A pair is a case that both methods ran, with its seeds averaged; a run that does not "
        "solve it counts its time limit.",
        f"Ratio: of the geometric means, shifted by {joined(shifts)}; below 1 favours the method.",
        "Interval: percentile bootstrap over cases.",
        "p: Wilcoxon's two-sided signed-rank test of the cases' ratios, and with Holm's correction "
        f"over the methods. Ties are left out; times tie within {NOISE_SECONDS:g} s or "
        f"{100 * NOISE_SHARE:g} %.",
        "Bold: a difference that the sentences above claim.",
    ]
    if measures & COUNT_SHIFTS.keys():
        sentences.append("Nodes and iterations are over the cases that both solve.")
    if (comparison.limits.nunique(axis=1) > 1).any():
        sentences.append("Where the time limits differ, both times are cut at the shorter one.")
    timed = {comparison.baseline, *(pair.method for pair in pairs if pair.measure == "seconds")}
    if any(comparison.kinds[method] == "heuristic" for method in timed):
        sentences.append("A heuristic counts the time that it chose, so time is no verdict on it.")
    return " ".join(sentences)
