"""Chooses between Windows-1251 and -1252, and notices when text looks like neither."""

import re

_CYRILLIC_UPPER = "\u0401\u0404\u0406\u0407\u040e\u0410-\u042f\u0490"
_CYRILLIC_LOWER = "\u0430-\u044f\u0451\u0454\u0456\u0457\u045e\u0491"
_LATIN = "A-Za-z\xc0-\xd6\xd8-\xf6\xf8-\xff\u0152\u0153\u0160\u0161\u017d\u017e\xaa\xb5\xba"
_PUNCTUATION = (
    "\xa0\xa7\xa9\xab\xae\xb0\xb1\xb7\xbb\xd7"
    "\u2013\u2014\u2018-\u201e\u2022\u2026\u20ac\u2116\u2122"
)
_WORD = re.compile(rf"(?:[A-Za-z]|[^\x00-\x7f{_PUNCTUATION}])+")
_PLAUSIBLE = {
    "cp1251": re.compile(
        rf"[{_CYRILLIC_UPPER}]+|[{_CYRILLIC_UPPER}]?[{_CYRILLIC_LOWER}]+"
        rf"([{_CYRILLIC_UPPER}][{_CYRILLIC_LOWER}]{{2,}})*"
    ),
    # Accents stand among plain letters; a sign or a one-letter word stands alone.
    "cp1252": re.compile(
        rf"(?=.*[A-Za-z])(?!.*[^A-Za-z]{{4}})[\xa1\xbf]?[{_LATIN}]+[\xb2\xb3]?"
        r"|[\xa2\xa3\xa5\xb5\xbc-\xbe\xe0\xe8\xe9]"
    ),
}
_SAMPLE_LINES = 1000


def guess(raw: bytes) -> str:
    """Cyrillic words are runs of high bytes; Western accents stand among ASCII letters."""
    in_runs = sum(map(len, re.findall(rb"[\xc0-\xff]{3,}", raw)))
    return "cp1251" if 2 * in_runs > len(re.findall(rb"[\xc0-\xff]", raw)) else "cp1252"


def garbled_word(text: str, code_page: str) -> tuple[int, str] | None:
    """The first odd word and its line, if over a quarter of the non-ASCII words are odd."""
    lines = [(at, line) for at, line in enumerate(text.split("\n"), 1) if not line.isascii()]
    words = [
        (at, word[:40])
        for at, line in lines[:_SAMPLE_LINES]
        for word in _WORD.findall(line)
        if not word.isascii()
    ]
    odd = [(at, word) for at, word in words if not _PLAUSIBLE[code_page].fullmatch(word)]
    return odd[0] if 4 * len(odd) > len(words) else None
