"""The sentences with which the page opens: what was run, what failed, and who leads."""

from collections import Counter

import pandas as pd

from optbench.display.measures import repeat_keys
from optbench.records.record import COMPLETED, Status
from optbench.reporting.analysis.pairs import MEASURES, Evidence, Lead
from optbench.reporting.tables.pairs import too_few
from optbench.reporting.wording import counted, joined, p_text, ratio_text


def what_was_run(runs: pd.DataFrame) -> str:
    sizes = [counted(runs[key].nunique(), key) for key in ("method", "case", *repeat_keys(runs))]
    return f"{sizes[0]} on {sizes[1]} with {joined(sizes[2:])}: {counted(len(runs), 'run')}."


def what_failed(runs: pd.DataFrame) -> str | None:
    is_unavailable = runs.status == Status.UNAVAILABLE
    failed = runs[~runs.status.isin(COMPLETED) & ~is_unavailable]
    sentences = []
    for chosen, outcome in ((failed, "Failed"), (runs[is_unavailable], "Unavailable")):
        counts = Counter(zip(chosen.method, chosen.status, strict=True)).most_common()
        parts = [
            f"{count:,} of {method}"
            + ("" if status == Status.UNAVAILABLE else f" ({status.replace('_', ' ')})")
            for (method, status), count in counts
        ]
        if parts:
            sentences.append(
                f"{outcome}: {counted(len(chosen), 'run')}; {joined(parts, 'other kind')}."
            )
    return " ".join(sentences) or None


def who_leads(evidence: Evidence) -> list[str]:
    """Name the leaders among the exact methods and the heuristics, and test each lead."""
    leads = (evidence.exact_lead, _exact_lead), (evidence.heuristic_lead, _heuristic_lead)
    return [described(evidence, lead) for lead, described in leads if lead]


def figures_of(evidence: Evidence, lead: Lead, method: str) -> dict[str, str]:
    """What the overview says of a method, spelt as the tables spell it."""
    if lead is evidence.exact_lead:
        return {
            "solved": f"{evidence.comparison.solved()[method][lead.cases].sum():,}",
            "time": f"{evidence.mean('charged_seconds', method, lead.cases):.3f}",
        }
    return {
        "excess": f"{evidence.mean('charged_excess', method, lead.cases):.3f}",
        "integral": f"{evidence.mean('primal_integral', method, lead.cases):.3f}",
    }


def _exact_lead(evidence: Evidence, lead: Lead) -> str:
    first, *others = lead.methods
    own, runs = figures_of(evidence, lead, first), evidence.comparison.runs
    cases = counted(int(lead.cases.sum()), "case") + ("" if lead.cases.all() else " that all ran")
    verb = "solves to its gap" if (runs.stop == "gap").any() else "proves"
    if own["solved"] == "0":
        return f"No exact method {verb} any of the {cases} under every seed."
    result = f"{verb} {own['solved']} of {cases}, with a mean time (SGM) of {own['time']} s"
    if not others:
        return f"{first} {result}."
    if own == (next_best := figures_of(evidence, lead, others[0])):
        return f"{first} and {others[0]} share the lead: each {result}."
    return (
        f"{first} leads: it {result}. Next is {others[0]}, with {next_best['solved']} and "
        f"{next_best['time']} s.{_test_of(evidence, lead)}"
    )


def _heuristic_lead(evidence: Evidence, lead: Lead) -> str:
    first, *others = lead.methods
    own = figures_of(evidence, lead, first)
    has_integral = own["integral"] != "nan"
    result = f"a mean excess of {own['excess']} % over {counted(int(lead.cases.sum()), 'case')}"
    result += f", and a primal integral (SGM) of {own['integral']} s" if has_integral else ""
    if not others:
        return f"{first} has {result}."
    if own == (next_best := figures_of(evidence, lead, others[0])):
        return f"{first} and {others[0]} share the lead among the heuristics, with {result}."
    integral = f" and {next_best['integral']} s" if next_best["integral"] != "nan" else ""
    return (
        f"{first} leads the heuristics, with {result}. Next is {others[0]}, with "
        f"{next_best['excess']} %{integral}.{_test_of(evidence, lead)}"
    )


def _test_of(evidence: Evidence, lead: Lead) -> str:
    if (pair := lead.pair) is None:
        return ""
    figures = f"ratio {ratio_text(pair.ratio)}, p {p_text(pair.p, '= ')}"
    if evidence.test_count > 1:
        figures += (
            f"; {p_text(evidence.corrected(pair))} after allowing for the {evidence.test_count} "
            "tests that could have been made"
        )
    finding = {
        "better": "that lead is significant",
        "worse": f"{pair.baseline} is significantly ahead all the same",
        "disagreement": "the test and the ratio disagree on those two, so nothing is claimed",
        "level": "that lead may be chance",
        "too few": f"there are too few cases to test that lead: {too_few(evidence, [pair])}",
    }[evidence.verdict(pair)]
    return f" In {MEASURES[pair.measure]}, {finding} ({figures})."
