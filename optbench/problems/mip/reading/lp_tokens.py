"""Turns a block of an LP file into names, numbers and operators."""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from optbench.errors import InputError
from optbench.milp.model import Floats
from optbench.problems.mip.reading import refusals
from optbench.problems.mip.reading.names import Names
from optbench.problems.mip.reading.refusals import quoted, refusal, unsupported
from optbench.problems.mip.reading.words import Mask, Positions, Words, plain_numbers

NAME, NUMBER, SIGN, TIMES, RELATION, LABEL, END = range(7)
AT_MOST, EQUAL, AT_LEAST = -1, 0, 1
"""The values of a relation."""

_PLAIN = rb"[^\s\0+\-<>=:*^\\\[(,;]"
_INDEX = rb"\[[^\s\[\]^]*+\]|\([^\s()]*+\)"
NAME_PATTERN = (
    rb"(?:[^\s\0+\-<>=:*^\\\[\]()\d.,;]|\(%b++\))%b*+(?:(?:%b|[\[(]|[,;](?=%b))%b*+)*+"
    % (
        rb"[^\s()+\-]",
        _PLAIN,
        _INDEX,
        _PLAIN,
        _PLAIN,
    )
)
"""An index in brackets may hold operators, as in ``x[a-b,2]``."""
_LABEL = rb"[^\s:;<>=]++:"
_INFINITY = rb"(?i:inf(?:inity)?)"
_IS_NAME = re.compile(rb"(?!%b\Z)%b" % (_INFINITY, NAME_PATTERN)).fullmatch
_IS_LABEL = re.compile(rb"%b|%b:" % (_LABEL, NAME_PATTERN)).fullmatch
NUMBER_PATTERN = rb"[+-]?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?"
_TOKEN = re.compile(
    rb"[^\S\n]*+(\n|(?<![^\s;])%b|%b|%b:?|<?->|[<>=]++|\S|\Z)"
    % (_LABEL, NUMBER_PATTERN, NAME_PATTERN)
)
_SPACE_BEFORE_COLON = re.compile(rb"(?<![ \t])[ \t]++:")
_INFINITE_WORD = re.compile(rb" %b(?= )" % _INFINITY)
_CONSTRUCTS = {
    **dict.fromkeys((b"[", b"^"), refusals.LOOSE_PRODUCTS),
    **dict.fromkeys((b"->", b"<->"), refusals.LOOSE_INDICATORS),
    **dict.fromkeys((b"S1:", b"S2:"), refusals.LOOSE_SETS),
}
_TYPESET = {"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", "≤": "<=", "≥": ">="}


def _table(default: int, entries: dict[bytes, int]) -> NDArray[np.int8]:
    table = np.full(256, default, np.int8)
    for characters, value in entries.items():
        table[[*characters]] = value
    return table


_KIND = _table(NAME, {b"0123456789.": NUMBER, b"+-": SIGN, b"<>=": RELATION})
_ALONE = _table(NAME, {b"*": TIMES, b";": END})
_DIRECTION = _table(EQUAL, {b"<": AT_MOST, b">": AT_LEAST})


@dataclass(frozen=True)
class Tokens:
    """Each field has an entry for each token."""

    kinds: NDArray[np.int8]
    values: Floats
    """A number's value, a sign or a relation's direction; 1 for a name."""
    variables: Positions
    is_signed: Mask
    lines: Positions

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        fields = zip(*(vars(part).values() for part in parts), strict=True)
        return cls(*map(np.concatenate, fields))

    def __len__(self) -> int:
        return len(self.kinds)

    def __getitem__(self, chosen: slice | Mask | Positions) -> Self:
        return type(self)(*(field[chosen] for field in vars(self).values()))


def with_ascii_operators(text: bytes) -> bytes:
    """Replaces the signs that word processors make of ``-``, ``<=`` and ``>=``."""
    if not text.isascii():
        for typeset, plain in _TYPESET.items():
            text = text.replace(typeset.encode(), plain.encode())
    return text


def tokens(block: bytes, line: int, names: Names) -> tuple[Tokens, list[bytes]]:
    """The block's tokens and the texts of its labels. New variables join ``names``.

    Programs put white space between tokens, or all but after signs. Only other blocks need the
    regular expression, which is slow.
    """
    for respace in (bytes, _with_signs_apart, _with_tokens_apart):
        words = Words(respace(block), line)
        if found := _classified(words, names):
            return found
    raise _stray_word(words)


def _with_signs_apart(block: bytes) -> bytes:
    codes = np.frombuffer(block, np.uint8)
    previous, signs, following = codes[:-2], codes[1:-1], codes[2:]
    is_sign = (signs == ord("+")) | (signs == ord("-"))
    is_attached = is_sign & (previous <= ord(" ")) & (following >= ord("A"))
    return np.insert(codes, np.flatnonzero(is_attached) + 2, ord(" ")).tobytes()


def _with_tokens_apart(block: bytes) -> bytes:
    if b" :" in block or b"\t:" in block:
        block = _SPACE_BEFORE_COLON.sub(b":", block)
    spaced = b" ".join([b"", *_TOKEN.findall(block), b""])
    return _INFINITE_WORD.sub(b" 1e999", spaced) if b"inf" in block.lower() else spaced


def _kinds(words: Words) -> NDArray[np.int8]:
    """What each word would be, going by its first and last character."""
    initials, finals, sizes = words.initials, words.finals(), words.sizes()
    kinds = _KIND[initials]
    kinds[(kinds == SIGN) & (sizes > 1)] = NUMBER
    relations = np.flatnonzero(kinds == RELATION)
    first, last = initials[relations], finals[relations]
    is_pair = (_KIND[last] == RELATION) & ((first == ord("=")) | (last == ord("=")))
    kinds[relations[(sizes[relations] > 1) & ~(is_pair & (sizes[relations] == 2))]] = NAME
    alone = np.flatnonzero((kinds == NAME) & (sizes == 1))
    kinds[alone] = _ALONE[initials[alone]]
    kinds[finals == ord(":")] = LABEL
    return kinds


def _classified(words: Words, names: Names) -> tuple[Tokens, list[bytes]] | None:
    """None unless each word is one token."""
    kinds, initials = _kinds(words), words.initials
    numeric, named, labelled = (np.flatnonzero(kinds == kind) for kind in (NUMBER, NAME, LABEL))
    numbers, labels = plain_numbers(words.texts(numeric)), words.texts(labelled).tolist()
    if numbers is None or not all(map(_IS_LABEL, labels)):
        return None
    known, variables = len(names), np.zeros(len(kinds), np.int32)
    variables[named] = names.add(words.texts(named))
    if not all(map(_IS_NAME, names.added_since(known))):
        names.forget_since(known)
        return None
    values = np.where(initials == ord("-"), -1.0, 1.0)
    values[numeric] = numbers
    relations = np.flatnonzero(kinds == RELATION)
    ends = _DIRECTION[initials[relations]] + _DIRECTION[words.finals()[relations]]
    values[relations] = np.sign(ends)
    is_signed = (kinds == NUMBER) & ((initials == ord("+")) | (initials == ord("-")))
    found = Tokens(kinds, values, variables, is_signed, words.lines())
    return found, [label[:-1] for label in labels]


def _stray_word(words: Words) -> InputError:
    """The refusal of the first word that is no token."""
    texts, lines = words.texts(), words.lines()
    checks = {NAME: _IS_NAME, LABEL: _IS_LABEL, NUMBER: re.compile(NUMBER_PATTERN).fullmatch}
    kinds = enumerate(_kinds(words).tolist())
    at = next(at for at, kind in kinds if kind in checks and not checks[kind](texts[at]))
    word = texts[at - 1].upper() if texts[at] == b":" else texts[at]
    if word in _CONSTRUCTS:
        return unsupported(_CONSTRUCTS[word], lines[at])
    advice = "write terms such as '- 1200.5 x', with a decimal point and without brackets"
    return refusal(f"{quoted(texts[at])} cannot stand here; {advice}", lines[at])
