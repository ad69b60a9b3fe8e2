"""Finds the environments that a study names, and builds those that are missing."""

import contextlib
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import BaseModel, ValidationError

from optbench import registry
from optbench.environments.building import Built, NotBuiltError, from_python, from_requirements
from optbench.environments.environment import Environment
from optbench.environments.probing import call_in, described
from optbench.errors import InputError
from optbench.study.loaded import LoadedStudy
from optbench.study.sweeps import located

_ARCHIVES = (".whl", ".tar.gz", ".zip")


class _Origin(BaseModel):
    started_at: str
    environment: str
    environment_build: str
    algorithm: str
    backend: str | None


@dataclass
class Environments:
    loaded: LoadedStudy
    _found: dict[tuple[str, str | None, bool], Environment] = field(default_factory=dict)

    def for_method(
        self, name: str, problem: str, algorithm: str, backend: str | None
    ) -> Environment:
        """A study that is only read takes from its records what is not at hand."""
        key = name, backend, not registry.is_shipped_algorithm(problem, algorithm)
        if key not in self._found:
            with located(self.loaded.document, ("environments", name)):
                try:
                    built = self._built(name)
                except NotBuiltError:
                    if not self.loaded.is_only_read:
                        raise
                    return self._as_recorded(name, Path(algorithm).name, backend)
                self._found[key] = call_in(built.python, described, name, built, *key[1:])
        return self._found[key]

    def _built(self, name: str) -> Built:
        entry, may_build = self.loaded.study.environments[name], not self.loaded.is_only_read
        if entry.python:
            python = self.loaded.path_at(("environments", name), entry.python).absolute()
            python = python / "bin/python" if python.is_dir() else python
            return from_python(name, python, may_build=may_build)
        requirements = [self._requirement(name, text.strip()) for text in entry.pip or []]
        return from_requirements(name, requirements, may_build=may_build)

    def _requirement(self, name: str, text: str) -> str:
        if text.startswith("-"):
            remedy = "set uv's options by its variables, such as UV_INDEX or UV_FIND_LINKS"
            raise InputError(f"'{text}' is no requirement; {remedy}")
        if "://" in text and "file://" not in text:
            return text
        if not ("/" in text or text.startswith(".") or text.endswith(_ARCHIVES)):
            return text
        path = self.loaded.path_at(("environments", name), text.rpartition("file://")[2]).resolve()
        if path.is_dir():
            remedy = "install it into a Python of your own, and name that under 'python'"
            raise InputError(f"'{text}' is a folder, whose changes would go unnoticed; {remedy}")
        if not path.exists():
            raise NotBuiltError(f"there is no file {path}")
        return str(path)

    def _as_recorded(self, name: str, algorithm: str, backend: str | None) -> Environment:
        builds = {"": "unknown+" if backend else "+"}
        for path in (self.loaded.results / "runs").glob("*.json"):
            with contextlib.suppress(FileNotFoundError, ValidationError):
                run = _Origin.model_validate_json(path.read_bytes())
                if (run.environment, run.algorithm, run.backend) == (name, algorithm, backend):
                    builds[run.started_at] = run.environment_build
        return Environment(name, builds[max(builds)])
