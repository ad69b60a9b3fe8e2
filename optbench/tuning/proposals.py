"""Has Optuna propose each generation's candidates, and keeps them so that a search can resume.

Another release of Optuna may propose others, and would orphan the stored runs.
"""

import contextlib
import json
import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from optbench.files.atomic import write_atomically
from optbench.study.schema import Tuning
from optbench.tuning.space import Choice, Dimension

_MOST_REPEATS = 25
"""Proposals in a row that have been tried already; after so many the space counts as spent."""


@dataclass
class Proposals:
    path: Path
    dimensions: list[Dimension]
    tuning: Tuning
    may_propose: bool
    _generations: list[list[Choice]] = field(default_factory=list)

    def __post_init__(self) -> None:
        with contextlib.suppress(FileNotFoundError, ValueError):
            self._generations = json.loads(self.path.read_bytes())

    def of(self, generation: int, tried: Sequence[tuple[Choice, float]]) -> list[Choice] | None:
        """``tried`` has each earlier choice with its score, of which less is better.

        None if it is not stored, and none may be proposed.
        """
        if generation == len(self._generations):
            if not self.may_propose:
                return None
            with warnings.catch_warnings(action="ignore"):  # Optuna's, of experimental features
                self._generations.append(self._new(generation, tried))
            write_atomically(self.path, json.dumps(self._generations))
        return self._generations[generation]

    def _new(self, generation: int, tried: Sequence[tuple[Choice, float]]) -> list[Choice]:
        import optuna

        optuna.logging.set_verbosity(optuna.logging.ERROR)
        seed, count = (self.tuning.seed * 100_003 + generation) % 2**32, self.tuning.candidates
        ranges = {each.key: _distribution(each) for each in self.dimensions}
        at_random = optuna.samplers.RandomSampler(seed)
        # Modelled jointly, a poor value of a switch is often kept for good once it has led.
        sampler = optuna.samplers.TPESampler(
            n_startup_trials=count, seed=seed, multivariate=False, constant_liar=True
        )
        study = optuna.create_study(sampler=sampler if self.tuning.search == "tpe" else at_random)
        worst = max((score for _, score in tried if math.isfinite(score)), default=0.0) + 1
        for choice, score in tried:
            with contextlib.suppress(ValueError):  # the default may lie outside the space
                point, value = self._as_point(choice), min(score, worst)
                study.add_trial(
                    optuna.create_trial(params=point, distributions=ranges, value=value)
                )
        known, new, repeats = [choice for choice, _ in tried], list[Choice](), 0
        while len(new) < count and repeats < 2 * _MOST_REPEATS:
            if repeats == _MOST_REPEATS:
                study.sampler = at_random
            choice = self._as_choice(study.ask(ranges).params)
            repeats = repeats + 1 if choice in known or choice in new else 0
            new += [] if repeats else [choice]
        return new

    def _as_point(self, choice: Choice) -> dict[str, Any]:
        """Optuna gets the position of a value in its list, which may hold any JSON."""
        values = ((each, choice.get(each.key, each.default)) for each in self.dimensions)
        point = {e.key: value if e.is_range else e.values.index(value) for e, value in values}
        if None in point.values():
            raise ValueError("only the solver knows a default")
        return point

    def _as_choice(self, point: dict[str, Any]) -> Choice:
        values = (
            (each, each.rounded(point[each.key]) if each.is_range else each.values[point[each.key]])
            for each in self.dimensions
        )
        return {each.key: value for each, value in values if value != each.default}


def _distribution(dimension: Dimension) -> Any:
    from optuna import distributions

    if not dimension.is_range:
        return distributions.CategoricalDistribution(range(len(dimension.values)))
    is_whole = all(isinstance(end, int) for end in dimension.values)
    kind = distributions.IntDistribution if is_whole else distributions.FloatDistribution
    return kind(*dimension.values, log=dimension.is_logarithmic)
