"""Names and numbers as the file formats allow them."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, repeat

_MOST_BYTES = 240
_MPS_TROUBLE = re.compile(r"[$*]|('MARKER'|NAME|OBJSENSE|QCMATRIX|[QC]SECTION)$", re.IGNORECASE)
_LP_TROUBLE = re.compile(
    r"[\d.,()]|inf|nan|e(\d|$)"  # read as a number
    r"|(m(in|ax)(imi[sz]e|imum)?|st\.?|s\.t\.?|subject|such|bounds?|free|gen(erals?)?|int(egers?)?"
    r"|bin(ary|aries)?|semis?|sos[12]?|end|lazy|user|pwlobj|scenario)$",
    re.IGNORECASE,
)


def for_mps(name: str) -> str:
    name = re.sub(r"[\s\x00-\x1f]", "_", name)
    return f"_{name}" if _MPS_TROUBLE.match(name) else name


def for_lp(name: str) -> str:
    name = re.sub(r"[^\w(),.#]", "_", name.replace("[", "(").replace("]", ")"))
    return f"_{name}" if _LP_TROUBLE.match(name) else name


def valid_names(
    names: Sequence[str] | None, count: int, letter: str, spell: Callable[[str], str]
) -> list[str]:
    """One for each entry, all distinct. The unnamed get the letter and their position."""
    if names is None:
        return [f"{letter}{position}" for position in range(count)]
    given = zip(range(count), chain(names, repeat("")), strict=False)
    return distinct([_cut(spell(name)) if name else f"{letter}{at}" for at, name in given])


def distinct(names: list[str]) -> list[str]:
    """The second ``x`` becomes ``x#2``."""
    taken = set(names)
    if len(taken) == len(names):
        return names
    copies: dict[str, int] = {}
    result = []
    for name in names:
        new = name
        while name in copies and new in taken:
            copies[name] += 1
            new = f"{name}#{copies[name]}"
        copies.setdefault(name, 1)
        taken.add(new)
        result.append(new)
    return result


def unused(name: str, names: Iterable[str]) -> str:
    taken = set(names)
    while name in taken:
        name += "_"
    return name


def number(value: float) -> str:
    """The shortest text that reads back as the same value."""
    return repr(float(value) + 0.0).removesuffix(".0")


def _cut(name: str) -> str:
    return name.encode()[:_MOST_BYTES].decode(errors="ignore")
