"""Packs a study: its file, users' code and instances, records, logs, versions and report."""

import hashlib
import platform
import zipfile
from collections import defaultdict
from collections.abc import Mapping
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

import pandas as pd

from optbench import registry
from optbench.display.items import our_setup
from optbench.errors import InputError
from optbench.files.folders import short_path
from optbench.files.limits import MOST_ZIP_GROWTH
from optbench.files.written import writing
from optbench.records.licences import licence_notice, licensed_solvers
from optbench.records.record import Record
from optbench.reporting import freshness
from optbench.reporting.build import build_report
from optbench.reporting.data.runs_csv import read_rows
from optbench.reporting.folder import checked_folder
from optbench.reporting.wording import counted
from optbench.sharing import manifest
from optbench.sharing.contents import Contents
from optbench.sharing.instructions import README, REQUIREMENTS, readme, requirements
from optbench.sharing.manifest import ArchivedRun, Manifest
from optbench.sharing.opening import require_mergeable_size
from optbench.store.migrations.checksums import ties
from optbench.study.instances import InstanceFile
from optbench.study.plan import Plan
from optbench.system.messages import logger

_MOST_NAMED = 20
_SETUP = ("machine", "versions", "threads", "time_limit", "memory_limit", "clock", "gap_limit")


def pack(
    plan: Plan, overrides: Mapping[str, Any], output: Path, included: list[Path], *, force: bool
) -> None:
    """Write the archive. Raises StudyError without any record, or if the cross-check fails."""
    if output.suffix.lower() != ".zip":
        raise InputError("an archive's name must end in .zip", output)
    if not output.absolute().parent.is_dir():
        raise InputError("its folder does not exist", output)
    assert plan.file is not None
    inputs = {path for run in plan.runs for path in (run.file.path, run.file.source) if path}
    with writing(output, force=force, inputs=[*inputs, *included]) as partial:
        contents = Contents(plan.file.parent, included)
        if not freshness.is_current(plan):
            build_report(plan, may_be_unfinished=True)
        contents.add_report(checked_folder(plan))
        listed = _gathered(plan, overrides, contents, contents.add_own(plan.file))
        left_out, listed.left_out = contents.finish()
        setup = our_setup(pd.DataFrame(read_rows(plan.folder, _SETUP)))
        texts = {README: readme(listed, setup), REQUIREMENTS: requirements()}
        # Logs that repeat one line can shrink so far that the archive would pass for a bomb.
        for method in (zipfile.ZIP_DEFLATED, zipfile.ZIP_STORED):
            unpacked = _fill(partial, contents.members, texts, listed, method)
            if unpacked <= MOST_ZIP_GROWTH * partial.stat().st_size:
                break
        require_mergeable_size(unpacked, output)
    _tell(contents, listed, [path for path in left_out if path.resolve() != output.resolve()])


def _gathered(
    plan: Plan, overrides: Mapping[str, Any], contents: Contents, study_file: str
) -> Manifest:
    """Add the records, instances and code, and return the manifest without its files."""
    store, runs, licensed = plan.store(), [], []
    cases: dict[str, tuple[InstanceFile, dict[str, Record]]] = {}
    for run in [*plan.runs, *plan.searched]:
        if record := store.find(run.request):
            names = {key: getattr(run, key) for key in ("experiment", "case", "method")}
            runs.append(ArchivedRun(id=record.id, **names))
            contents.add_run(run.request, record, store.path(record.id))
            record = record.model_copy(update={"solution": None, "trace": []})
            if licensed_solvers(record):
                licensed.append(record)
            by_settings = cases.setdefault(record.instance_checksum, (run.file, {}))[1]
            by_settings[repr(record.settings)] = record
    for tie in ties(store.folder):
        contents.members[f"{manifest.RUNS}/{tie.relative_to(store.folder)}"] = tie
    for path in plan.value_files:
        contents.add_own(path)
    methods = {(run.request.problem, run.request.algorithm) for run in plan.runs}
    for problem, algorithm in methods:
        if file := registry.algorithm_file(problem, algorithm):
            contents.add_algorithm(problem, file)
    own_problems = filter(registry.is_problem_file, {problem for problem, _ in methods})
    return Manifest(
        study=plan.name,
        title=plan.title,
        study_file=study_file,
        command="tune" if plan.search else "run",
        overrides=dict(overrides),
        created_at=datetime.now(UTC).isoformat(timespec="seconds"),
        versions=_versions(),
        problem_files={name: at for name in own_problems if (at := contents.add_problem(name))},
        instances=[contents.add_instance(file, [*own.values()]) for file, own in cases.values()],
        runs=runs,
        missing_runs=len(plan.runs) + len(plan.searched) - len(runs),
        licence_notice=licence_notice(licensed),
        files={},
    )


def _tell(contents: Contents, listed: Manifest, left_out: list[Path]) -> None:
    own = [path for name, path in contents.members.items() if name.startswith(manifest.STUDY)]
    records = counted(len({run.id for run in listed.runs}), "record")
    logger.info(f"Packed {records} with their logs, the report, and these files:{_lines(own)}")
    if left_out:
        logger.info(f"Left out, unless you add --include PATH:{_lines(left_out)}")
    if listed.licence_notice:
        logger.warning("optbench: %s", listed.licence_notice)


def _lines(paths: list[Path]) -> str:
    """The files, one on each line; many of one kind and folder share theirs."""
    kinds = defaultdict(list)
    for path in sorted(map(short_path, paths)):
        kinds[path.parent / f"*{path.suffix}"].append(str(path))
    lines = [
        line
        for kind, names in kinds.items()
        for line in (names if len(names) <= _MOST_NAMED else [f"{kind} ({len(names):,} files)"])
    ]
    return "".join(f"\n  {line}" for line in lines)


def _versions() -> dict[str, str]:
    packages = {package.name: package.version for package in metadata.distributions()}
    return {"python": platform.python_version()} | dict(sorted(packages.items()))


def _fill(
    path: Path, members: Mapping[str, Path], texts: Mapping[str, str], listed: Manifest, method: int
) -> int:
    """Write the zip file, and return its unpacked size."""
    with zipfile.ZipFile(path, "w") as archive:
        for name, source in sorted(members.items()):
            content = source.read_bytes()
            listed.files[name] = hashlib.sha256(content).hexdigest()
            member = zipfile.ZipInfo.from_file(source, name, strict_timestamps=False)
            archive.writestr(member, content, method)
        for name, text in texts.items():
            content = text.encode(errors="replace")
            listed.files[name] = hashlib.sha256(content).hexdigest()
            archive.writestr(name, content, method)
        archive.writestr(manifest.FILE_NAME, listed.model_dump_json(indent=1), method)
        return sum(member.file_size for member in archive.infolist())
