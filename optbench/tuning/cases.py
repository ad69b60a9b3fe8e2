"""Splits a study's cases into those of the search and those of the test."""

import fnmatch
import math
from dataclasses import dataclass, replace

from optbench.errors import InputError
from optbench.files.checksum import digest
from optbench.study.plan import Plan, PlannedRun
from optbench.study.schema import Tuning

_FEWEST_STEPS, _FEWEST_TEST_SEEDS = 8, 3
_SEEDS = 2_000_000_001


@dataclass(frozen=True)
class Split:
    """Runs of the method as the study states it."""

    steps: list[PlannedRun]
    """The search's, in the order of the race: each case once, before any is repeated."""
    test: list[PlannedRun]


def split(plan: Plan, tuning: Tuning, *, has_seeds: bool) -> Split:
    """One file, and any copy of it, is on one side only, whatever its settings."""
    runs = [run for run in plan.runs if not run.is_prerequisite]
    names = _test_names(list(dict.fromkeys(run.file.name for run in runs)), tuning)
    store = plan.store()
    for run in {run.file.path: run for run in runs}.values():
        store.identify(run.request)

    def content(run: PlannedRun) -> str:
        return store.checksums.get(str(run.file.path), run.file.name)

    test = [run for run in runs if run.file.name in names]
    tested = set(map(content, test))
    if not (steps := [run for run in runs if content(run) not in tested]):
        raise InputError("no case is left for the search; add instances, or test on fewer")
    if not has_seeds:
        steps = _under(steps, range(math.ceil(_FEWEST_STEPS / len(steps))))
    used = {run.request.seed for run in steps}
    count = max(_FEWEST_TEST_SEEDS, len(used) if has_seeds else 0)
    later = ((max(used) + 1 + at) % _SEEDS for at in range(count + len(used)))
    steps.sort(key=lambda r: (r.request.seed, r.request.permutation, digest([tuning.seed, r.case])))
    return Split(steps, _under(test, [seed for seed in later if seed not in used][:count]))


def _test_names(names: list[str], tuning: Tuning) -> set[str]:
    if isinstance(tuning.test, list):
        for pattern in tuning.test:
            if not fnmatch.filter(names, pattern):
                raise InputError(f"'{pattern}' matches no instance, such as '{names[0]}'")
        return {name for pattern in tuning.test for name in fnmatch.filter(names, pattern)}
    count = max(1, min(round(tuning.test * len(names)), len(names) - 1))
    return set(sorted(names, key=lambda name: digest(["test", name]))[:count])


def _under(runs: list[PlannedRun], seeds: list[int] | range) -> list[PlannedRun]:
    firsts = {(run.case, run.request.permutation): run for run in runs}.values()
    return [replace(r, request=replace(r.request, seed=seed)) for r in firsts for seed in seeds]
