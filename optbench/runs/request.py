"""What is asked of one run, and the identity that follows from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from optbench import registry
from optbench.environments.environment import Environment
from optbench.errors import InputError, unknown_name
from optbench.external import by_path
from optbench.files.checksum import digest
from optbench.parameters import Parameters, resolve
from optbench.problem import Permuted
from optbench.records.record import Record
from optbench.system.measuring.clock import Clock

Seconds = Annotated[float, Field(gt=0, le=1e9)]
Megabytes = Annotated[int, Field(gt=0)]
Threads = Annotated[int, Field(gt=0, le=1024)]
Gap = Annotated[float, Field(ge=0, lt=1)]
Seed = Annotated[int, Field(ge=0, le=2_000_000_000)]


class Limits(Parameters):
    time: Seconds = 600.0
    memory: Megabytes = 4096
    threads: Threads = 1
    clock: Clock = "wall"
    gap: Gap = 0.0


@dataclass(frozen=True)
class Request:
    """One run. Its settings and parameters are resolved JSON values, defaults included."""

    problem: str
    instance: str
    path: Path
    settings: dict[str, Any]
    algorithm: str
    parameters: dict[str, Any]
    backend: str | None
    seed: int
    limits: Limits
    prerequisite: "Request | None" = None
    options: dict[str, Any] = field(default_factory=dict)
    """The backend's options, under its own names."""
    problem_file: Path | None = None
    """The file of a user's problem, so that a job finds it; ``problem`` is then its name."""
    environment: Environment | None = None
    permutation: int = 0

    def __post_init__(self) -> None:
        if self.environment and registry.is_file_name(self.algorithm):
            by_path.lend(self.algorithm, self.environment.packages)
        if registry.is_problem_file(self.problem):
            file = self.problem_file or registry.own_problem(self.problem).path
            vars(self).update(problem=registry.introduce(str(file)), problem_file=file)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    @property
    def algorithm_name(self) -> str:
        """The name in records: a file's base name, so that moving it keeps its runs."""
        return Path(self.algorithm).name

    @property
    def revision(self) -> str:
        return registry.algorithm_revision(self.problem, self.algorithm)

    @property
    def is_users_code(self) -> bool:
        """Whether its algorithm, and perhaps its problem, is not one that comes with optbench."""
        return not registry.is_shipped_algorithm(self.problem, self.algorithm)

    def read_instance(self) -> Any:
        problem = registry.problem(self.problem)
        return problem.read(self.path, resolve(problem.settings_type, self.settings))

    def as_permuted(self, instance: Any) -> Permuted:
        if not self.permutation:
            return Permuted(instance)
        return registry.problem(self.problem).permuted(instance, self.permutation)

    def identity(self, instance_checksum: str, revision: str | None = None) -> str:
        """The id of the run's record. Changing what goes into it orphans every stored record."""
        added: dict[str, Any] = {"options": self.options} if self.options else {}
        added |= self.limits.model_dump(include={"clock", "gap"}, exclude_defaults=True)
        if self.environment:
            added["environment"] = [self.environment.name, self.environment.build]
        if self.permutation:
            added["permutation"] = self.permutation
        if self.problem_file:
            added["problem_revision"] = registry.own_problem(str(self.problem_file)).revision
        return digest(
            {
                "problem": self.problem,
                "instance": instance_checksum,
                "settings": self.settings,
                "algorithm": self.algorithm_name,
                "revision": revision or self.revision,
                "parameters": self.parameters,
                "backend": self.backend,
                "seed": self.seed,
                "limits": [self.limits.time, self.limits.memory, self.limits.threads],
            }
            | added
        )

    def after(self, prerequisite: Record) -> "Request":
        """This request with its prerequisite's result filled in, if that has one."""
        if prerequisite.solution is None:
            return self
        problem = registry.problem(self.problem)
        settings = problem.complete(resolve(problem.settings_type, self.settings), prerequisite)
        return replace(self, settings=settings.model_dump(mode="json"), prerequisite=None)


def split_values(
    problem: str, algorithm: str, values: Mapping[str, Any]
) -> tuple[Parameters, Parameters]:
    """The problem's settings and the algorithm's parameters, from values that mix them."""
    settings_type = registry.problem(problem).settings_type
    parameters_type = registry.algorithm(problem, algorithm).parameters
    valid = settings_type.model_fields.keys() | parameters_type.model_fields.keys()
    for key in values.keys() - valid:
        raise InputError(unknown_name("setting or parameter", key, valid))
    settings = {key: value for key, value in values.items() if key in settings_type.model_fields}
    parameters = {key: value for key, value in values.items() if key not in settings}
    return resolve(settings_type, settings), resolve(parameters_type, parameters)


def with_prerequisite(request: Request, backend: str, limits: Limits) -> Request:
    """Attach the run, by the default algorithm, that the request's settings refer to."""
    problem = registry.problem(request.problem)
    settings = problem.prerequisite(resolve(problem.settings_type, request.settings))
    if settings is None:
        return request
    algorithm = registry.algorithm(request.problem, registry.DEFAULT_ALGORITHM)
    first = replace(
        request,
        settings=settings.model_dump(mode="json"),
        algorithm=registry.DEFAULT_ALGORITHM,
        parameters=algorithm.parameters().model_dump(mode="json"),
        backend=backend if algorithm.uses_backend else None,
        seed=0,
        limits=limits,
        options={},
        environment=None,
        permutation=0,
    )
    return replace(request, prerequisite=first)
