"""The studies behind the reference folder, as its ``studies.yaml`` lists them."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from optbench.published.values import entries


@dataclass(frozen=True)
class ListedStudy:
    study: str
    config: dict[str, Any] = field(default_factory=dict)
    confirms: list[str] = field(default_factory=list)
    values: bool = True

    @property
    def source(self) -> str | Path:
        """A file beside the list, or a ready-made name."""
        return entries.FOLDER / self.study if self.study.endswith(".yaml") else self.study


def listed_studies() -> list[ListedStudy]:
    listed = yaml.safe_load((entries.FOLDER / "studies.yaml").read_text())
    return [ListedStudy(**entry) for entry in listed]
