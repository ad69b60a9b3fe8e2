"""How large and how deep a user's file may be. docs/guide/own-data.md lists the same figures."""

LARGEST_FILE_BYTES = 8 << 30
LARGEST_STREAM_BYTES = 256 << 20
"""A pipe's size is not known beforehand, so it is read up to here."""

LARGEST_YAML_BYTES = 64 << 20
MOST_VALUES = 4_000_000
"""Keys and values of a YAML file, with all that its aliases repeat."""
DEEPEST_NESTING = 40
MOST_VALUES_PER_CHARACTER = 25
HARMLESS_VALUES = 100_000
"""Up to here, aliases may multiply a YAML file by any factor."""

LARGEST_WORKBOOK_BYTES = 512 << 20
MOST_SHEET_ROWS = 1 << 20
HARMLESS_CELLS = 1_000_000
"""Beyond this, a sheet may span one cell for each unpacked byte."""
MOST_ZIP_GROWTH = 150
"""Timetables grow by about 10, a deflated run of one byte by 1,000."""
HARMLESS_UNPACKED_BYTES = 1 << 20

LARGEST_NUMBER = 10**15
LONGEST_NUMBER = 400
"""In characters."""


def size_text(size: int) -> str:
    return f"{size >> 30} GB" if size >= 1 << 30 else f"{size >> 20} MB"
