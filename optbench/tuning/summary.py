"""What a finished race hands to the report."""

import math
from typing import Any

from optbench.records.summaries import Search, Trial
from optbench.runs.request import Request
from optbench.tuning.race import Candidate, Race
from optbench.tuning.space import applied


def summary_of(race: Race, written_name: str) -> Search:
    base = race.steps[0].request
    return Search(
        measure=race.scores.measure,
        cases=len({step.case for step in race.steps}),
        defaults={each.key: each.default for each in race.dimensions},
        trials=[_trial(race, each, race.default) for each in race.candidates],
        changed_back={key: _trial(race, c, race.leader) for key, c in race.changed_back.items()},
        winner=race.leader.label,
        entry=_entry(written_name, applied(race.leader.choice, race.dimensions, base)),
    )


def _trial(race: Race, candidate: Candidate, rival: Candidate) -> Trial:
    steps = candidate.records
    own, other = (
        race.scores.shown(race.mean(each, steps)) if steps else math.nan
        for each in (candidate, rival)
    )
    return Trial(
        label=candidate.label,
        choice=candidate.choice,
        fate="invalid" if race.is_false(candidate) else candidate.fate,
        runs=len(steps),
        runs_so_far=candidate.runs_so_far,
        value=own,
        rivals_value=other,
    )


def _entry(name: str, request: Request) -> dict[str, Any]:
    """As an entry of ``algorithms``."""
    options = {request.backend: request.options} if request.options else {}
    return {"name": name, "parameters": request.parameters, "options": options}
