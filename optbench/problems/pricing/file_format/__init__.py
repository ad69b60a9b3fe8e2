"""An instance is a file as in the FLPr library, or a folder of tables."""

from pathlib import Path

from optbench.problems.pricing.file_format import flpr_format, table_format
from optbench.problems.pricing.file_format.flpr_format import write
from optbench.problems.pricing.types import Instance

__all__ = ["read", "write"]


def read(path: Path, facilities: int | None) -> Instance:
    return table_format.read(path, facilities) if path.is_dir() else flpr_format.read(path)
