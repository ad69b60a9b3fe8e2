"""MIPLIB 3 and Netlib's linear programs, as COIN-OR keeps them, and MIPLIB 2017."""

import re
from pathlib import Path

from optbench.libraries.library import Library, read_checksums

_VALUES_OF_2017 = Path(__file__).with_name("miplib2017.solu")
_NAMES_OF_2017 = re.findall(r"(?m)^=\w+= (\S+)", _VALUES_OF_2017.read_text())

LIBRARIES = [
    Library(
        name="miplib3",
        summary="65 mixed-integer programs: MIPLIB 3 by Bixby, Ceria, McZeal and Savelsbergh",
        repository="coin-or-tools/Data-miplib3",
        commit="36c786b3274f75d9a0062471589813b92d3da91b",
        files=read_checksums(Path(__file__).with_name("miplib3.sha256")),
        suffix=".gz",
        best_known=Path(__file__).with_name("miplib3.solu"),
    ),
    Library(
        name="miplib2017",
        summary="240 mixed-integer programs: MIPLIB 2017's benchmark set, by Gleixner and others",
        repository="",
        commit="",
        site="https://miplib.zib.de/WebData/instances",
        files=dict.fromkeys(f"{name}.mps.gz" for name in _NAMES_OF_2017),
        suffix=".mps.gz",
        best_known=_VALUES_OF_2017,
    ),
    Library(
        name="netlib",
        summary="91 of Netlib's linear programs",
        repository="coin-or-tools/Data-Netlib",
        commit="f1cc423067407d55d579c9c35fb01edf860dbc24",
        files=read_checksums(Path(__file__).with_name("netlib.sha256")),
        suffix=".mps.gz",
    ),
]
