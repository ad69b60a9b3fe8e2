"""Chooses the answer to publish for each case, and the run that confirms it."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from optbench import registry
from optbench.errors import StudyError
from optbench.published.values import entries
from optbench.published.values.entries import Entry, Origin, plain_settings
from optbench.records.ranking import Rank, compare, rank
from optbench.records.record import COMPLETED, PROVED, Record, Status
from optbench.study.instances import InstanceFile
from optbench.study.plan import Plan
from optbench.study.sweeps import departures


class _Answer(NamedTuple):
    study: str
    file: InstanceFile
    record: Record
    can_confirm: bool


def best_answers(
    plans: Sequence[Plan], confirming: Mapping[str, Collection[str]]
) -> dict[str, list[Entry]]:
    """Each problem's published entries, improved and completed by these studies."""
    cases: dict[str, dict[str, list[_Answer]]] = defaultdict(lambda: defaultdict(list))
    for plan in plans:
        store, independent = plan.store(), confirming.get(plan.name, ())
        for run in plan.distinct_runs():
            record = store.find(run.request)
            if record is None:
                raise StudyError(f"{plan.name} lacks the run of {run.method} on {run.case}")
            if record.status in COMPLETED:
                answer = _Answer(plan.name, run.file, record, record.algorithm in independent)
                cases[record.problem][_name(run.file, record)].append(answer)
    found = {}
    for problem, by_name in cases.items():
        every = {entry.instance: entry for entry in entries.read(problem, entries.FOLDER)}
        for name, runs in by_name.items():
            if answers := [a for a in runs if a.record.status is not Status.NO_SOLUTION]:
                new, known = _entry(name, answers), every.get(name)
                is_known = known is not None and known.checksum == new.checksum
                every[name] = _merged(known, new, answers) if known and is_known else new
            if name in every:
                every[name] = _confirmed_by_bounds(every[name], runs)
        found[problem] = [every[name] for name in sorted(every, key=_natural_order)]
    return found


def _natural_order(name: str) -> list[int | str]:
    return [int(part) if at % 2 else part for at, part in enumerate(re.split(r"(\d+)", name))]


def _name(file: InstanceFile, record: Record) -> str:
    settings_type = registry.problem(record.problem).settings_type
    plain = plain_settings(record.problem, record.settings)
    return " ".join([file.name, *departures(settings_type, plain)])


def _entry(name: str, answers: Sequence[_Answer]) -> Entry:
    """A case's entry, from the run with the best answer."""
    chosen = min(answers, key=_merit)
    best, records = chosen.record, [answer.record for answer in answers]
    if any(record.instance_checksum != best.instance_checksum for record in records):
        raise StudyError(f"different instances go by the name {name}")
    if rival := next((a for a in answers if _contradicts(a.record, best, best)), None):
        raise StudyError(f"{chosen.study} and {rival.study} disagree on {name}")
    bounds = [r.bound for r in records if r.bound_priority == best.priority]
    return Entry(
        instance=name,
        objective=best.objective,
        bound=best.bound if best.status in PROVED else _tightest(bounds, best),
        status=best.status,
        algorithm=best.algorithm,
        seconds=round(best.seconds, 3),
        study=chosen.study,
        confirmed_by=None if chosen.can_confirm else _confirmation(best, answers),
        origin=_origin(chosen.file),
        checksum=best.instance_checksum,
        settings=plain_settings(best.problem, best.settings),
        priority=best.priority,
        solution=best.solution,
        certificate=best.certificate,
    )


def _merged(known: Entry, new: Entry, answers: Sequence[_Answer]) -> Entry:
    """The better entry. Of equal ones the published stays, unless its study was run anew."""
    chosen = min(answers, key=_merit)
    like = chosen.record
    if _contradicts(new, known, like) or _contradicts(known, new, like):
        raise StudyError(f"{new.study} and the published value disagree on {new.instance}")
    if (known.status in PROVED) != (new.status in PROVED):
        is_replaced = new.status in PROVED
    elif order := _order(new, known, like):
        is_replaced = order < 0
    else:
        is_renewed = known.study in (None, *(answer.study for answer in answers))
        is_replaced = is_renewed and (not chosen.can_confirm or new.algorithm == known.algorithm)
    kept, other = (new, known) if is_replaced else (known, new)
    if kept.status not in PROVED:
        bounds = [kept.bound, other.bound if other.priority == kept.priority else None]
        return kept.model_copy(update={"bound": _tightest(bounds, like)})
    confirmed_by = kept.confirmed_by
    if kept.algorithm == registry.DEFAULT_ALGORITHM:
        confirmed_by = _confirmation(kept, answers) or known.confirmed_by
    return kept.model_copy(update={"confirmed_by": confirmed_by})


def _confirmed_by_bounds(entry: Entry, answers: Sequence[_Answer]) -> Entry:
    """Hold an optimum against the runs that found no solution, as those with a cutoff do."""
    for study, _, record, can_confirm in answers:
        is_rival = record.status is Status.NO_SOLUTION and record.algorithm != entry.algorithm
        if not is_rival or record.bound is None or record.instance_checksum != entry.checksum:
            continue
        bound = rank(record.bound, record.bound_priority, record.sense)
        order = compare(registry.problem(record.problem), bound, _rank(entry, record))
        if order > 0 and entry.objective is not None:
            raise StudyError(f"{study} and the published value disagree on {entry.instance}")
        if order == 0 and can_confirm and entry.status is Status.OPTIMAL:
            return entry.model_copy(update={"confirmed_by": entry.confirmed_by or _method(record)})
    return entry


def _method(record: Record) -> str:
    return " / ".join(filter(None, [record.algorithm, record.backend]))


def _tightest(bounds: Sequence[float | None], like: Record) -> float | None:
    given = [bound for bound in bounds if bound is not None]
    return (max if like.sense == "min" else min)(given, default=None)


def _merit(answer: _Answer) -> tuple[int, Rank, bool, bool]:
    """An answer's sort key: proofs first, those that can be rechecked ahead; then by value.

    Time plays no part, so that none is the best of several: of equal runs the first counts.
    """
    record = answer.record
    method = answer.can_confirm, record.algorithm != registry.DEFAULT_ALGORITHM
    if record.status not in PROVED:
        return 2, _rank(record, record), *method
    return not (record.solution or record.certificate), Rank((), 0), *method


def _contradicts(other: Record | Entry, best: Record | Entry, like: Record) -> bool:
    """Whether ``other`` contradicts a proof. ``like`` is any run of the case."""
    if best.status not in PROVED:
        return False
    if best.status is not Status.OPTIMAL or other.status is Status.INFEASIBLE:
        return other.status is not best.status
    order = _order(other, best, like)
    return order < 0 or (order > 0 and other.status in PROVED)


def _confirmation(best: Record | Entry, answers: Sequence[_Answer]) -> str | None:
    """The independent method, other than that of ``best``, that proved the same."""
    for answer in answers:
        other = answer.record
        is_same_proof = best.status in PROVED and other.status is best.status
        if answer.can_confirm and is_same_proof and other.algorithm != best.algorithm:
            return _method(other)
    return None


def _order(one: Record | Entry, other: Record | Entry, like: Record) -> int:
    return compare(registry.problem(like.problem), _rank(one, like), _rank(other, like))


def _rank(answer: Record | Entry, like: Record) -> Rank:
    return rank(answer.objective or 0, answer.priority, like.sense)


def _origin(file: InstanceFile) -> Origin:
    if file.source or not (file.generator or file.library):
        raise StudyError(f"{file.name} is neither a library's file nor generated from nothing")
    if file.generator:
        return Origin(generator=file.generator, parameters=file.generator_parameters)
    return Origin(library=file.library, file=file.path.name)
