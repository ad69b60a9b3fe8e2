"""SCIP's parameters."""

import re
import tempfile
from pathlib import Path
from typing import Any

import pyscipopt

from optbench.milp.backends.contract import Setting
from optbench.system.messages import silenced


class Catalogue:
    def __init__(self) -> None:
        self._scip = pyscipopt.Model()
        self._scip.hideOutput()
        self._defaults = self._scip.getParams()

    def names(self) -> list[str]:
        return list(self._defaults)

    def find(self, written: str) -> Setting | None:
        return (
            Setting(written, type(self._defaults[written])) if written in self._defaults else None
        )

    def complaint(self, name: str, value: Any) -> str | None:
        try:
            with silenced(2):  # SCIP prints a trace of its C functions
                self._scip.setParam(name, value)
        except (ValueError, TypeError, OverflowError):
            return self._description(name)
        return None

    def _description(self, name: str) -> str:
        """SCIP tells its choices and ranges only in a file of parameters."""
        with tempfile.TemporaryDirectory(prefix="optbench-") as folder:
            path = Path(folder) / "scip.set"
            self._scip.writeParams(str(path), onlychanged=False, verbose=False)
            pattern = rf"^# (.*)\n# (\[.*\])\n{re.escape(name)} ="
            found = re.search(pattern, path.read_text(errors="replace"), re.MULTILINE)
        return " ".join(found.groups()) if found else "SCIP refuses that value"
