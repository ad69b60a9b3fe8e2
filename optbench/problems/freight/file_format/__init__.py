"""An instance is a folder of tables."""

from optbench.problems.freight.file_format.reading import read
from optbench.problems.freight.file_format.writing import write

__all__ = ["read", "write"]
