"""COPT's parameters, whose names may be in any case."""

from typing import Any

from coptpy import COPT, CoptError

from optbench.milp.backends.contract import Setting
from optbench.milp.backends.copt.licence import new_model


class Catalogue:
    def __init__(self) -> None:
        self._model = new_model()

    def names(self) -> list[str]:
        return [name for name in dir(COPT.Param) if name[0].isupper()]

    def find(self, written: str) -> Setting | None:
        name = next((name for name in self.names() if name.lower() == written.lower()), None)
        try:
            return None if name is None else Setting(name, type(self._model.getParam(name)))
        except CoptError:  # it belongs to one of several objectives
            return None

    def complaint(self, name: str, value: Any) -> str | None:
        *_, least, most = self._model.getParamInfo(name)
        return None if least <= value <= most else f"it must lie between {least:g} and {most:g}"
