"""Finds the sections of an LP file in CPLEX's format, whose keywords may also be variables."""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass

from optbench.problems.mip.reading import refusals
from optbench.problems.mip.reading.refusals import quoted, refusal
from optbench.problems.mip.reading.words import LineCounter, Span

_SPELLINGS = {
    "min": rb"min(?:imi[sz]e|imum)?",
    "max": rb"max(?:imi[sz]e|imum)?",
    "rows": rb"subject +to|such +that|s\.t\.?|st\.?",
    "lazy": rb"lazy +constraints(?: +-?\d)?|delayed +rows",
    "bounds": rb"bounds?",
    "general_constraints": rb"general +constraints?|gen(?:eral)? ?cons(?:trs?)?",
    "integers": rb"gen(?:erals?)?|int(?:egers?|s)?",
    "binaries": rb"bin(?:ary|aries|s)?",
    "semi_integers": rb"semi[- ]integers?",
    "semi": rb"semi[- ]continuous|semis?",
    "partial": rb"partial +integers?",
    "sos": rb"sos[12]?",
    "cuts": rb"(?:user|model) +cuts",
    "piecewise": rb"pwl(?:obj)?",
    "scenario": rb"scenario",
    "end": rb"end",
}
UNSUPPORTED = {
    "general_constraints": refusals.GENERAL_CONSTRAINTS,
    "partial": refusals.PARTIAL_INTEGERS,
    "cuts": refusals.USER_CUTS,
    "piecewise": refusals.PIECEWISE,
    "scenario": refusals.SCENARIOS,
}
OBJECTIVES = ("min", "max")
_LISTS = ("integers", "binaries", "semi", "semi_integers")
_KEYWORD = re.compile(
    rb"(?i)\n([ \t]*+)(?=[bdegilmpsu])(?:%b)(?![^\s:+-])"
    % b"|".join(b"(?P<%b>%b)" % (kind.encode(), words) for kind, words in _SPELLINGS.items())
)
_FOLLOWER = re.compile(
    rb"(?P<colon>[ \t]*+:(?P<alone>[ \t]*+\n)?)|(?P<relation>\s*+[<>=]|[ \t]++(?i:free)[ \t]*+\n)"
    rb"|(?P<sign>[ \t]*+[+*^-])|"
)
_WORD = re.compile(rb"\S+")
_LOOK_BACK = 200


@dataclass(frozen=True)
class Section:
    kind: str
    body: Span

    def first_word(self) -> re.Match[bytes] | None:
        return _WORD.search(self.body.text, self.body.start, self.body.end)


def sections(text: bytes, variables: Container[bytes]) -> Iterator[Section]:
    """Yields each section before it looks for the next, by when ``variables`` has grown.

    ``text`` has no comments, and starts and ends with a line break of its own.
    """
    lines, heading, start = LineCounter(text, 0), None, 0
    for match in _KEYWORD.finditer(text):
        follower = _FOLLOWER.match(text, match.end())
        assert follower is not None
        if heading is None:
            _require_start(text, match.start(), lines)
        elif _is_name(match, follower, heading, variables):
            continue
        else:
            yield Section(_kind(heading), Span(text, start, match.start(), lines.at(start)))
        heading, start = match, follower.start() + len((follower["colon"] or b"").rstrip())
    if heading is None:
        _require_start(text, len(text), lines)
    else:
        yield Section(_kind(heading), Span(text, start, len(text), lines.at(start)))


def _kind(keyword: re.Match[bytes]) -> str:
    return str(keyword.lastgroup)


def _require_start(text: bytes, end: int, lines: LineCounter) -> None:
    if word := _WORD.search(text, 0, end):
        advice = "start with 'Minimize' or 'Maximize', and a comment with a backslash"
        raise refusal(f"{quoted(word[0])} is no section; {advice}", lines.at(word.start()))


def _is_name(
    keyword: re.Match[bytes],
    follower: re.Match[bytes],
    heading: re.Match[bytes],
    variables: Container[bytes],
) -> bool:
    """Whether a keyword at the start of a line is a variable or a row's name."""
    kind, current, text = _kind(keyword), _kind(heading), keyword.string
    word, title = keyword[kind], heading[current]
    if b" " in word:
        return False
    previous = text[max(keyword.start() - _LOOK_BACK, 0) : keyword.start()].rstrip()[-1:]
    if follower["relation"] or previous in (b"+", b"-", b"*", b"<", b">", b"="):
        return True
    opens_sum = previous == b":" or _is_empty(heading, keyword)
    if kind == "rows":
        is_first_term = follower["sign"] and opens_sum and _has_rows_after(keyword)
        return current not in OBJECTIVES or bool(is_first_term)
    if kind in OBJECTIVES or follower["sign"] or (follower["colon"] and not follower["alone"]):
        return True
    if current in OBJECTIVES:
        return opens_sum and _has_rows_after(keyword)
    if current not in _LISTS or word not in variables:
        return False
    # A list may hold it alone on its line, but then not in the style of the list's heading.
    return len(keyword[1]) > len(heading[1]) or _case(word) != _case(title)


def _case(word: bytes) -> tuple[bool, bool]:
    return word.islower(), word.isupper()


def _is_empty(heading: re.Match[bytes], following: re.Match[bytes]) -> bool:
    start, end = heading.end(), following.start()
    return end - start < _LOOK_BACK and not _WORD.search(heading.string, start, end)


def _has_rows_after(keyword: re.Match[bytes]) -> bool:
    following = _KEYWORD.search(keyword.string, keyword.end())
    return following is not None and _kind(following) == "rows"
