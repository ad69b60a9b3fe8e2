"""Gurobi reads ``gurobi.env`` in the working folder. Only its licence keys may reach a run."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import gurobipy

from optbench.milp.backends import GUROBI_ENV_FILE, GUROBI_LICENCE_KEYS


def _is_licence_key(name: str) -> bool:
    return re.fullmatch(GUROBI_LICENCE_KEYS, name.lower().replace("_", "")) is not None


def overrides() -> dict[str, Any]:
    """The default of each solver parameter in the file. Set before the start, these prevail."""
    try:
        lines = Path(GUROBI_ENV_FILE).read_text(errors="replace").splitlines()
    except OSError:
        return {}
    names = [words[0] for line in lines if (words := re.findall(r"[^\s=]+", line))]
    return _defaults(tuple(name for name in names if name[0] != "#" and not _is_licence_key(name)))


@cache
def _defaults(names: tuple[str, ...]) -> dict[str, Any]:
    defaults = {}
    with gurobipy.Env(empty=True) as env:
        env.setParam("OutputFlag", 0)
        env.resetParams()  # some versions read the file this early
        for name in names:
            try:
                defaults[name] = env.getParam(name)
            except gurobipy.GurobiError:
                continue  # Gurobi skips an unknown name too
    return {name: value for name, value in defaults.items() if value is not None}


@contextmanager
def overridden() -> Iterator[None]:
    """For every environment that this process makes, gurobipy's default one included."""
    defaults, start_anew = overrides(), gurobipy.Env.__init__
    if defaults:
        print(f"{GUROBI_ENV_FILE}: {', '.join(defaults)} ignored; a run's options set parameters")

    def with_defaults(
        env: gurobipy.Env,
        logfilename: str = "",
        empty: bool = False,
        params: Any = None,
        **rest: Any,
    ) -> None:
        if defaults and not rest.get("cenv"):
            params = {
                **defaults,
                **({"LogFile": logfilename} if logfilename else {}),
                **(params or {}),
            }
        start_anew(env, logfilename, empty, params, **rest)

    gurobipy.Env.__init__ = with_defaults
    try:
        yield
    finally:
        gurobipy.Env.__init__ = start_anew
