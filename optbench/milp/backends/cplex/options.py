"""CPLEX's parameters, by their paths in its Python interface, such as ``mip.strategy.probe``."""

from functools import reduce
from typing import Any

import cplex

from optbench.milp.backends.contract import Setting

_ROOT = "parameters."


def parameter(problem: cplex.Cplex, name: str) -> Any:
    return reduce(getattr, name.split("."), problem.parameters)


class Catalogue:
    def __init__(self) -> None:
        self._problem = cplex.Cplex()
        listed = self._problem.parameters.get_all()
        self._kinds = {repr(each).removeprefix(_ROOT): type(value) for each, value in listed}

    def names(self) -> list[str]:
        return list(self._kinds)

    def find(self, written: str) -> Setting | None:
        name = written.lower().removeprefix(_ROOT)
        return Setting(name, self._kinds[name]) if name in self._kinds else None

    def complaint(self, name: str, value: Any) -> str | None:
        try:
            parameter(self._problem, name).set(value)
        except (cplex.exceptions.CplexError, OverflowError, TypeError):
            return " ".join(parameter(self._problem, name).help().split())
        return None
