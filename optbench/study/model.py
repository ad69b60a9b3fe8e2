"""The keys of a study file. docs/studies.md explains them."""

from typing import Annotated, Any, Self, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from optbench.runs.request import Megabytes, Seconds, Seed, Threads

T = TypeVar("T")


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


OneOrMore = Annotated[list[T], BeforeValidator(_as_list), Field(min_length=1)]
Sweep = dict[str, OneOrMore[str | int | float | bool | None]]
Name = Annotated[str, Field(pattern=r"^\w[\w .+-]*$", max_length=100)]


class _Entry(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)


class LimitChoices(_Entry):
    time: OneOrMore[Seconds] | None = None
    memory: OneOrMore[Megabytes] | None = None
    threads: OneOrMore[Threads] | None = None


class RunChoices(_Entry):
    """Set for a study, an experiment or an algorithm; the innermost wins."""

    backends: OneOrMore[str] | None = None
    seeds: OneOrMore[Seed] | None = None
    limits: LimitChoices = LimitChoices()


class InstanceSet(_Entry):
    generator: str | None = None
    parameters: Sweep = {}
    library: str | None = None
    match: OneOrMore[str] | None = None
    files: OneOrMore[str] | None = None
    settings: Sweep = {}

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if not (self.generator or self.library or self.files):
            raise ValueError("give 'generator', 'library' or 'files'")
        if self.library and self.files:
            raise ValueError("give 'library' or 'files', not both")
        if self.match and not self.library:
            raise ValueError("'match' chooses from a 'library'")
        if self.parameters and not self.generator:
            raise ValueError("'parameters' belong to a 'generator'; did you mean 'settings'?")
        return self


class AlgorithmEntry(RunChoices):
    name: str
    parameters: Sweep = {}

    @model_validator(mode="before")
    @classmethod
    def _from_bare_name(cls, value: Any) -> Any:
        return {"name": value} if isinstance(value, str) else value


class Experiment(RunChoices):
    """Each of its algorithms on each of its instances."""

    problem: str | None = None
    instances: OneOrMore[InstanceSet] | None = None
    algorithms: OneOrMore[AlgorithmEntry] | None = None
    tables: Annotated[list[str], BeforeValidator(_as_list)] = []
    prerequisite_limits: LimitChoices = LimitChoices()


class Study(Experiment):
    """One experiment written at the top level, or several under ``experiments``."""

    name: Name | None = None
    title: str | None = None
    data: str | None = None
    results: str | None = None
    experiments: dict[Name, Experiment] = {}
