"""The controls of Xpress, whose names may be in any case."""

from typing import Any

import xpress

from optbench.milp.backends.contract import Setting
from optbench.milp.backends.xpress.licence import new_problem


class Catalogue:
    def __init__(self) -> None:
        self._problem = new_problem()
        self._kinds = {
            name.lower(): next(kind for kind in (str, float, int) if isinstance(value, kind))
            for name, value in self._problem.getControl().items()
        }

    def names(self) -> list[str]:
        return list(self._kinds)

    def find(self, written: str) -> Setting | None:
        name = written.lower().removeprefix("xprs_")
        return Setting(name, self._kinds[name]) if name in self._kinds else None

    def complaint(self, name: str, value: Any) -> str | None:
        try:
            self._problem.setControl(name, value)
        except (xpress.InterfaceError, xpress.SolverError, OverflowError, ValueError) as error:
            return str(error)
        return None
