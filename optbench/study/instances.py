"""Expands an instance set into files: present, to be fetched or to be generated."""

import fnmatch
import glob
import os
import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from optbench import registry
from optbench.errors import InputError, unknown_name
from optbench.files.checksum import checksum, digest
from optbench.files.yaml.structured import Location
from optbench.parameters import resolve
from optbench.study.loaded import LoadedStudy
from optbench.study.schema import InstanceSet
from optbench.study.sweeps import departures, located, refuse_if_too_many, sweep

LONGEST_NAME_BYTES = 255
"""Of a file, on the usual file systems."""
_OPEN_WORKBOOK_MARK = "~$"


@dataclass(frozen=True)
class InstanceFile:
    problem: str
    name: str
    path: Path
    library: str | None = None
    generator: str | None = None
    generator_parameters: dict[str, Any] = field(default_factory=dict)
    source: Path | None = None
    """The file that the generator adapts."""

    @property
    def missing_library(self) -> str | None:
        is_at_hand = self.path.exists() or (self.source is not None and self.source.exists())
        return None if is_at_hand else self.library

    def generate(self) -> None:
        if self.generator is None or self.path.exists():
            return
        generator = registry.generator(self.problem, self.generator)
        parameters = resolve(generator.parameters, self.generator_parameters)
        generator.write(registry.problem(self.problem), parameters, self.source, self.path)


def expand(
    loaded: LoadedStudy, location: Location, problem: str, entry: InstanceSet, folder: Path
) -> list[InstanceFile]:
    """The files of an instance set. ``folder`` is where generated instances go."""
    document = loaded.document
    files = given_files(loaded, location, problem, entry)
    if entry.generator is None:
        return files

    with located(document, (*location, "generator")):
        generator = registry.generator(problem, entry.generator)
        if generator.adapts and not files:
            raise InputError(f"'{entry.generator}' adapts files; add 'library' or 'files'")
        if files and not generator.adapts:
            raise InputError(f"'{entry.generator}' takes no 'library' or 'files'")
    with located(document, (*location, "parameters")):
        variants = sweep(generator.parameters, entry.parameters)
        refuse_if_too_many(len(variants) * len(files))
    sources: list[InstanceFile | None] = [*files] or [None]
    return [
        _generated(problem, entry.generator, parameters, source, folder)
        for source in sources
        for parameters in variants
    ]


def given_files(
    loaded: LoadedStudy, location: Location, problem: str, entry: InstanceSet
) -> list[InstanceFile]:
    """The files of the entry's library or patterns, before any adapter."""
    if entry.library:
        with located(loaded.document, (*location, "library")):
            library = registry.library(entry.library)
        with located(loaded.document, (*location, "match")):
            files = _from_library(loaded, problem, entry.library, entry.match or ["*"])
        patterns = [pattern.removesuffix(library.suffix) for pattern in entry.exclude]
        kept = [f for f in files if not any(fnmatch.fnmatch(f.name, p) for p in patterns)]
    else:
        with located(loaded.document, (*location, "files")):
            folder = loaded.folder_for((*location, "files"))
            files = _from_globs(folder, problem, entry.files or [])
        kept = _without(files, loaded.folder_for((*location, "exclude")), entry.exclude)
    if files and not kept:
        raise loaded.document.error((*location, "exclude"), "it leaves no instance")
    return kept


def _without(files: list[InstanceFile], folder: Path, patterns: list[str]) -> list[InstanceFile]:
    """The files that no pattern matches; one without a folder also matches a bare name."""
    if not patterns:
        return files
    paths = {(folder / match).resolve() for text in patterns for match in _matches(folder, text)}
    return [
        file
        for file in files
        if paths.isdisjoint([file.path.resolve(), *file.path.resolve().parents])
        and not any(fnmatch.fnmatch(n, p) for n in (file.name, file.path.name) for p in patterns)
    ]


def generated_name(problem: str, generator: str, parameters: dict[str, Any], stem: str) -> str:
    """The stem, then the parameters that are not defaults, safe as a file name."""
    changed = departures(registry.generator(problem, generator).parameters, parameters)
    return re.sub(r"[^\w.=,+-]", "_", ",".join([stem, *changed]))


def _generated(
    problem: str, name: str, parameters: dict[str, Any], source: InstanceFile | None, folder: Path
) -> InstanceFile:
    origin = None
    if source is not None and source.path.exists():
        origin = checksum(source.path)
    elif source is not None and source.library is not None:
        origin = registry.library(source.library).pinned(source.path.name)
    label = generated_name(problem, name, parameters, source.name if source else name)
    key = digest([name, registry.generator(problem, name).revision, parameters, origin], length=10)
    ending = f"-{key}{registry.problem(problem).suffix}"
    stem = label[:120].encode()[: LONGEST_NAME_BYTES - len(ending)].decode(errors="ignore")
    return InstanceFile(
        problem,
        label,
        folder / problem / (stem + ending),
        library=source.library if source else None,
        generator=name,
        generator_parameters=parameters,
        source=source.path if source else None,
    )


def _from_library(
    loaded: LoadedStudy, problem: str, name: str, patterns: list[str]
) -> list[InstanceFile]:
    library = registry.library(name)
    data = loaded.path_at(("data",), loaded.study.data) if loaded.study.data else None
    members = library.instance_files()
    chosen: dict[str, str] = {}
    for pattern in patterns:
        matches = fnmatch.filter(members, pattern.removesuffix(library.suffix))
        if not matches:
            raise InputError(unknown_name(f"instance of {name}", pattern, members))
        chosen |= {member: members[member] for member in matches}
    return [
        InstanceFile(problem, member, library.locate(file_name, data), library=name)
        for member, file_name in chosen.items()
    ]


def _from_globs(folder: Path, problem: str, patterns: list[str]) -> list[InstanceFile]:
    paths: list[Path] = []
    for pattern in patterns:
        matches = _matches(folder, pattern) or _matches(folder, pattern.replace("\\", "/"))
        if not matches:
            raise InputError(f"no file matches '{pattern}' in {folder}")
        paths += [folder / match for match in sorted(matches)]
    name_of = registry.problem(problem).instance_name if problem else os.path.basename
    return [InstanceFile(problem, name_of(path), path) for path in dict.fromkeys(paths)]


def _matches(folder: Path, pattern: str) -> list[str]:
    # Unlike Path's methods, these take a name such as ~draft.csv, or one that is too long.
    pattern = os.path.expanduser(Path(pattern))  # noqa: PTH111
    if os.path.exists(folder / pattern):  # noqa: PTH110
        return [pattern]
    found = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
    return [match for match in found if not Path(match).name.startswith(_OPEN_WORKBOOK_MARK)]


def with_distinct_names(files: list[InstanceFile]) -> dict[Path, InstanceFile]:
    """The files by path, with namesakes told apart by their folders."""
    by_name: dict[str, dict[Path, InstanceFile]] = {}
    for file in files:
        by_name.setdefault(file.name, {})[file.path] = file
    distinct: dict[Path, InstanceFile] = {}
    for namesakes in by_name.values():
        if len(namesakes) == 1:
            distinct |= namesakes
            continue
        depth = 2
        while len({path.parts[-depth:] for path in namesakes}) < len(namesakes):
            depth += 1
        for path, file in namesakes.items():
            distinct[path] = replace(file, name=str(Path(*path.parts[-depth:])))
    return distinct
