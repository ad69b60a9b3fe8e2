"""Parses YAML into nodes, after measuring how large and deep its aliases would make it."""

import re
from pathlib import Path
from typing import Any

import yaml

from optbench.errors import InputError
from optbench.files.limits import (
    DEEPEST_NESTING,
    HARMLESS_VALUES,
    MOST_VALUES,
    MOST_VALUES_PER_CHARACTER,
)

TOO_DEEP = f"more than {DEEPEST_NESTING} levels of nesting"
_CHARACTERS_PER_VALUE = 100
_INDENT_AND_KEY = re.compile(
    r"^[ \xa0-]*([\w.-]+:\xa0)?|(?<=[{,])[ \xa0]*[\w.-]+:\xa0", re.MULTILINE
)
_HINTS = {
    "'\\t'": "use spaces instead of tabs",
    "'`'": "remove the ``` lines",
    "escape": "write a path with / or in single quotes",
    "mapping values": "check the indentation, and quote a text that holds ': '",
    "undefined alias": "quote a text that starts with *",
}


def compose(text: str, source: Path | str) -> yaml.Node | None:
    """``source`` is for messages."""
    if "\xa0" in text:  # pasted from a web page or a word processor
        text = _INDENT_AND_KEY.sub(lambda found: found[0].replace("\xa0", " "), text)
    # libyaml is much faster; the other parser is more lenient and explains itself better.
    if yaml.__with_libyaml__:
        try:
            return _compose(text, source, yaml.CSafeLoader)
        except (yaml.YAMLError, UnicodeError) as error:
            # It looks far ahead, so its own limit on nesting may come before ours.
            if isinstance(error, yaml.MarkedYAMLError) and "nesting" in f"{error.problem}":
                raise InputError(TOO_DEEP, source, _line(error)) from None
    try:
        return _compose(text, source, yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        hints = [hint for sign, hint in _HINTS.items() if sign in f"{error.problem}"]
        cause = "; ".join([f"not valid YAML: {error.problem}", *hints])
        raise InputError(cause, source, _line(error)) from None
    except yaml.reader.ReaderError as error:
        cause = f"not valid YAML: it holds the control character U+{error.character:04X}"
        raise InputError(cause, source, text.count("\n", 0, error.position) + 1) from None
    except InputError:
        raise
    except (ValueError, OverflowError) as error:  # an escape beyond Unicode
        raise InputError(f"not valid YAML: {error}", source) from None


def _line(error: yaml.MarkedYAMLError) -> int | None:
    mark = error.problem_mark or error.context_mark
    return mark.line + 1 if mark else None


def _compose(text: str, source: Path | str, loader: Any) -> yaml.Node | None:
    _require_within_limits(text, source, loader)
    return yaml.compose(text, Loader=loader)


def _require_within_limits(text: str, source: Path | str, loader: Any) -> None:
    """Counts keys and values from the parser's events, so that nothing is expanded."""
    sizes: dict[str | None, int | None] = {}
    unfinished: list[tuple[str | None, int]] = []
    total, most = 0, min(MOST_VALUES, max(HARMLESS_VALUES, MOST_VALUES_PER_CHARACTER * len(text)))
    for event in yaml.parse(text, Loader=loader):
        cause = None
        if isinstance(event, yaml.ScalarEvent):
            sizes[event.anchor] = size = 1 + len(event.value) // _CHARACTERS_PER_VALUE
            total += size
        elif isinstance(event, yaml.CollectionStartEvent):
            sizes[event.anchor] = None
            unfinished.append((event.anchor, total))
            total += 1
            cause = TOO_DEEP if len(unfinished) > DEEPEST_NESTING else None
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = unfinished.pop()
            sizes[anchor] = total - before
        elif isinstance(event, yaml.AliasEvent):
            repeated = sizes.get(event.anchor, 0)
            total += repeated or 0
            cause = f"*{event.anchor} stands inside itself" if repeated is None else None
        if total > most:
            cause = f"more than {most:,} keys and values, counting what aliases repeat"
        if cause:
            raise InputError(cause, source, event.start_mark.line + 1 if event.start_mark else None)
