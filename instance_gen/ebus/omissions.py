"""The routes and trips of a feed that the city leaves out, counted by reason."""

from collections.abc import Collection
from pathlib import Path

from optbench.files.warnings import warn

_MOST_NAMED = 3


class Omissions:
    def __init__(self, feed: Path) -> None:
        self._feed = feed
        self._counts: list[str] = []

    def add(self, kind: str, names: Collection[str], reason: str, *, is_slip: bool = False) -> None:
        """``kind`` is route or trip. A slip in the feed gets a warning too."""
        if not len(names):
            return
        listed = sorted(names)[:_MOST_NAMED] + ["..."] * (len(names) > _MOST_NAMED)
        count = f"{len(names):,} {kind}{'s' * (len(names) > 1)} {reason} ({', '.join(listed)})"
        self._counts.append(count)
        if is_slip:
            warn(f"left out: {count}", self._feed)

    def sentences(self) -> list[str]:
        return [f"Left out: {'; '.join(self._counts)}."] if self._counts else []
