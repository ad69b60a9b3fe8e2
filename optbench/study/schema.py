"""The keys of a study file. Their docstrings make up docs/reference/study-file.md."""

import re
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    TypeAdapter,
    WrapValidator,
    model_validator,
)

from optbench.runs.request import Gap, Megabytes, Seconds, Seed, Threads
from optbench.study.methods import arithmetic
from optbench.system.measuring.clock import Clock

T = TypeVar("T")


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


OneOrMore = Annotated[list[T], BeforeValidator(_as_list), Field(min_length=1)]
Sweep = dict[str, OneOrMore[str | int | float | bool | None]]
_SECONDS = TypeAdapter[float](Seconds)


def _number_or_formula(value: Any, _: Any) -> float | str:
    """Only the complaint about the one of the two that is meant is shown."""
    is_formula = isinstance(value, str) and not re.fullmatch(r"[\s\d.,_eE+-]*|\W*(inf|nan)", value)
    return arithmetic.checked(value) if is_formula else _SECONDS.validate_python(value)


_Formula = Annotated[str, Field(json_schema_extra={"minimum": 0})]  # editors let numbers be text
Time = Annotated[Seconds | _Formula, WrapValidator(_number_or_formula)]
Name = Annotated[str, Field(pattern=r"^\w[\w .+-]*$", max_length=100)]
PER_METHOD = {
    "best": "Best",
    "mean": "Mean",
    "sd": "SD",
    "excess": "Excess, %",
    "gap": "Gap, %",
    "seconds": "Time, s",
}
"""The keys of ``per_method``, with their headings."""


class _Entry(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
    )


class LimitChoices(_Entry):
    time: OneOrMore[Time] | None = None
    """Seconds a run, or arithmetic on the instance's features, such as `10 + 0.01 * nonzeros`.

    Default: 600.
    """
    memory: OneOrMore[Megabytes] | None = None
    """MB a run. Default: 4096."""
    threads: OneOrMore[Threads] | None = None
    """Threads a run. Default: 1."""
    gap: OneOrMore[Gap] | None = None
    """The relative gap at which every backend stops, and a run counts as solved. Default: 0."""
    clock: OneOrMore[Clock] | None = None
    """`wall`, or `cpu` for the processor time of all a run's threads. Default: `wall`."""


class RunChoices(_Entry):
    """Set for a study, an experiment or an algorithm; the innermost wins."""

    backends: OneOrMore[str] | None = None
    """Those that `optbench list` names, by default its first. An algorithm with none runs once."""
    seeds: OneOrMore[Seed] | None = None
    """Seeds of the runs. Default: 0."""
    permutations: OneOrMore[Seed] | None = None
    """Orders of rows and columns, averaged like seeds; 0 is the file's own. Default: 0."""
    environment: OneOrMore[str] | None = None
    """Names from `environments`; each gives a method. Default: optbench's own."""
    limits: LimitChoices = LimitChoices()
    """Hard limits of each run."""
    options: dict[str, Sweep] = {}
    """By backend, options under that solver's own names; lists are swept."""


class EnvironmentEntry(_Entry):
    """Packages in place of the installed ones."""

    pip: OneOrMore[str] | None = None
    """Requirements as pip takes them, or paths of wheels. They are installed once, in the cache."""
    python: str | None = None
    """Or the path of a Python that has the packages already."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if bool(self.pip) == bool(self.python):
            raise ValueError("give either 'pip' or 'python'")
        return self


class InstanceSet(_Entry):
    generator: str | None = None
    """The name of a generator; an adapter also needs `library` or `files`."""
    parameters: Sweep = {}
    """The generator's parameters, `seed` among them; lists are swept."""
    library: str | None = None
    """The name of a public library."""
    match: OneOrMore[str] | None = None
    """Patterns that choose from the library. Default: all its files."""
    files: OneOrMore[str] | None = None
    """Patterns of your own files or folders; `**` descends."""
    exclude: Annotated[list[str], BeforeValidator(_as_list)] = []
    """Patterns, like those of `files` or `match`, of what to leave out."""
    settings: Sweep = {}
    """The problem's settings; lists are swept."""
    limits: LimitChoices = LimitChoices()
    """Limits of the runs on this set, unless an algorithm has its own."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if not (self.generator or self.library or self.files):
            raise ValueError("give 'generator', 'library' or 'files'")
        if self.library and self.files:
            raise ValueError("give 'library' or 'files', not both")
        if self.match and not self.library:
            raise ValueError("'match' chooses from a 'library'")
        if self.exclude and not (self.library or self.files):
            raise ValueError("'exclude' leaves out some of 'files' or of a 'library'")
        if self.parameters and not self.generator:
            raise ValueError("'parameters' belong to a 'generator'; did you mean 'settings'?")
        return self


class AlgorithmEntry(RunChoices):
    name: str
    """A shipped or installed algorithm, or the path of a Python file, executable or YAML call."""
    parameters: Sweep = {}
    """The algorithm's parameters; lists are swept."""
    label: Annotated[str, Field(min_length=1, max_length=200)] | None = None
    """Its name in the report, to which swept values and the backend are added."""
    cutoff: bool = False
    """Tell each run its case's value from `best_known`, to confirm it. It enters no comparison."""

    @model_validator(mode="before")
    @classmethod
    def _from_bare_name(cls, value: Any) -> Any:
        return {"name": value} if isinstance(value, str) else value


class ResultsTable(_Entry):
    """The table that papers print."""

    columns: Annotated[list[str], BeforeValidator(_as_list)] | None = None
    """Features, generator parameters, settings and `best_known`. Default: two features and that."""
    per_method: OneOrMore[Literal["best", "mean", "sd", "excess", "gap", "seconds"]] | None = None
    """Default: those that say something about the method; the CSV file then gets all."""
    caption: str | None = None
    """Its title."""


class Literature(_Entry):
    """Results that others have printed."""

    label: Annotated[str, Field(min_length=1, max_length=200)]
    """The heading of their columns."""
    file: str
    """A table with `instance` and `objective`, and perhaps `bound` and `seconds`."""


class Analysis(_Entry):
    """How the report compares methods. Changing it solves nothing."""

    baseline: str | None = None
    """The method to test the others against. Default: the first that is no relaxation."""
    shift: Annotated[float, Field(ge=0)] = 1.0
    """Seconds added to each time in a shifted geometric mean. Default: 1."""
    brackets: OneOrMore[Annotated[float, Field(ge=0)]] = [1.0, 10.0, 100.0]
    """Seconds: the cases that some method solves, and on which some method needs that long."""
    group_by: Annotated[list[str], BeforeValidator(_as_list)] = []
    """Features, generator parameters or settings; each gives a table of its groups."""
    results: ResultsTable = ResultsTable()
    """The columns and the caption of the table that papers print."""
    target: Annotated[float, Field(ge=0)] = 1.0
    """The excess, in percent, that a run must reach in a time-to-target plot. Default: 1."""
    figure_width: Annotated[float, Field(ge=2.5, le=20)] | None = None
    """Inches, such as 3.3 for one column of a journal. Default: about a page's width."""


class Experiment(RunChoices):
    """Each of its algorithms on each of its instances."""

    problem: str | None = None
    """A name, or a Python file that defines `PROBLEM`. Default: the experiment's name."""
    instances: OneOrMore[InstanceSet] | None = None
    """Instance sets. Required."""
    algorithms: OneOrMore[AlgorithmEntry] | None = None
    """Names, or entries with a `name`. Default: `exact`."""
    tables: Annotated[list[str], BeforeValidator(_as_list)] = []
    """The problem's own tables and figures; the general comparisons always come."""
    prerequisite_limits: LimitChoices = LimitChoices()
    """Limits of a run whose result other runs' settings refer to. Default: `limits`."""
    best_known: str | None = None
    """A `.solu` file, or a table with the columns `instance` and `objective`."""
    literature: Annotated[list[Literature], BeforeValidator(_as_list)] = []
    """Printed results, which get columns in the table `results`. Default: the study's."""
    analysis: Analysis = Analysis()
    """How the report compares methods. An experiment's keys override the study's."""


class Range(_Entry):
    """All numbers between two ends; whole ones, if the parameter is whole."""

    low: float
    high: float
    log: bool = False
    """Whether each factor of ten gets the same attention."""

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if not self.low < self.high or (self.log and self.low <= 0):
            raise ValueError("'low' must lie below 'high', and above 0 with 'log'")
        return self


_RANGE = TypeAdapter(Range)
_VALUES = TypeAdapter[list[Any]](OneOrMore[str | int | float | bool | None])
_SHARE = TypeAdapter[float](Annotated[float, Field(gt=0, lt=1)])
_PATTERNS = TypeAdapter[list[str]](OneOrMore[str], config=ConfigDict(coerce_numbers_to_str=True))


def _range_or_values(value: Any, _: Any) -> Any:
    return (_RANGE if isinstance(value, dict) else _VALUES).validate_python(value)


def _share_or_patterns(value: Any, _: Any) -> Any:
    is_number = re.fullmatch(r"[\d.+-]+", str(value)) is not None
    return (_SHARE if is_number else _PATTERNS).validate_python(value)


Ranges = dict[str, Annotated[Range | list[Any], WrapValidator(_range_or_values)]]


class Space(_Entry):
    parameters: Ranges = {}
    """The algorithm's, each with a list of values or with `low`, `high` and perhaps `log`."""
    options: dict[str, Ranges] = {}
    """By backend, its options in the same form."""


class Budget(_Entry):
    runs: Annotated[int, Field(ge=10, le=1_000_000)] | None = None
    seconds: Seconds | None = None

    @model_validator(mode="after")
    def _has_one_unit(self) -> Self:
        if bool(self.runs) == bool(self.seconds):
            raise ValueError("give either 'runs' or 'seconds'")
        return self


class Tuning(_Entry):
    """How ``optbench tune`` searches."""

    space: Space | None = None
    """What is tuned: `parameters` and `options`. Default: the backend's most telling options."""
    test: Annotated[float | list[str], WrapValidator(_share_or_patterns)] = 0.3
    """The instances that the search never sees: a share, or patterns of names. Default: 0.3."""
    measure: Literal["seconds", "excess", "primal_integral"] | None = None
    """`seconds`, `excess` or `primal_integral`. Default: `seconds` if exact, else `excess`."""
    budget: Budget = Budget(runs=500)
    """`runs`, or the `seconds` that the runs may take together. Default: 500 runs."""
    candidates: Annotated[int, Field(ge=2, le=1000)] = 8
    """How many race at once. Raise it for more than about 16 cores. Default: 8."""
    search: Literal["tpe", "random"] = "tpe"
    """Optuna's sampler: `tpe`, or `random` as a yardstick. Default: `tpe`."""
    seed: Seed = 0
    """Of the sampler and of the order of the race. Default: 0."""


class Study(Experiment):
    """One experiment written at the top level, or several under ``experiments``."""

    name: Name | None = None
    """The report's folder. Default: the file's name; `quick` for `config.yaml`."""
    title: str | None = None
    """The report's heading. Default: the name."""
    data: str | None = None
    """A folder of libraries, searched before `OPTBENCH_DATA`."""
    results: str | None = None
    """Where everything is written. Default: `results` in the current folder."""
    environments: dict[Name, EnvironmentEntry] = {}
    """Names, each with other packages or another Python, for a method's `environment`."""
    tune: Tuning | None = None
    """Makes it a study for `optbench tune`."""
    experiments: dict[Name, Experiment] = {}
    """Names, each with the keys of an experiment: several problems or designs in one study."""
