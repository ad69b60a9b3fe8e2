"""Finds a study, applies overrides and validates it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from typing import Any

import yaml

from optbench.errors import InputError, unknown_name
from optbench.files.structured import Document, Location, read_yaml
from optbench.study.model import Study

DEFAULT_STUDY = "quick"
DEFAULT_FILE = Path("config.yaml")
_RESERVED_NAMES = ("runs", "instances", "reference")


@dataclass(frozen=True)
class LoadedStudy:
    name: str
    study: Study
    document: Document

    def folder_for(self, location: Location) -> Path:
        """What a relative path starts from: the study's folder, or the shell's for --config."""
        return Path.cwd() if self.document.is_overridden(location) else self.document.folder

    def path_at(self, location: Location, text: str) -> Path:
        return self.folder_for(location) / Path(text).expanduser()


def workflow_folder() -> Path:
    return Path(str(resources.files("optbench.workflow")))


def ready_made_studies() -> dict[str, Path]:
    return {path.stem: path for path in sorted((workflow_folder() / "studies").glob("*.yaml"))}


def find_study(study: str | Path | None) -> Path:
    ready_made = ready_made_studies()
    if study is None:
        return DEFAULT_FILE if DEFAULT_FILE.is_file() else ready_made[DEFAULT_STUDY]
    if Path(study).is_file():
        return Path(study)
    if str(study) in ready_made:
        return ready_made[str(study)]
    if Path(study).suffix in (".yaml", ".yml"):
        raise InputError("no such file", study)
    raise InputError(unknown_name("study", study, ready_made))


def load_study(path: Path, overrides: Mapping[str, Any]) -> LoadedStudy:
    document = read_yaml(path)
    if not isinstance(document.data, dict):
        raise document.error((), "a study consists of 'key: value' entries")
    document.override(overrides)
    study = document.validate(Study)
    name = study.name or (DEFAULT_STUDY if path.name == DEFAULT_FILE.name else path.stem)
    if name.lower() in _RESERVED_NAMES:
        raise document.error(("name",), f"results/{name} has another use; give another name")
    return LoadedStudy(name, study, document)


def nest(assignments: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """Turn dotted keys such as ``limits.time`` into nested mappings."""
    document = Document(Path(), {})
    for key, value in assignments:
        for step in reversed(key.split(".")):
            value = {step: value}
        document.override(value)
    return document.data


def parse_override(key: str, text: str) -> Any:
    """Read a --config value as Snakemake reads a nested one: YAML whose scalars stay text."""
    try:
        return yaml.load(text, Loader=yaml.BaseLoader)
    except yaml.YAMLError:
        raise InputError(f"{key}: '{text}' is not valid YAML", "--config") from None
