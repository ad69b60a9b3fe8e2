"""Lays a table out, and writes it as CSV, Markdown and LaTeX."""

import csv
import io
import json
import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from optbench.display.items import PRINTED, Column, Table

EMPTY = "\N{EN DASH}"
_LONG_TABLE_ROWS = 45
_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    '"': r"{\ttfamily\char34}",  # babel gives it meanings of its own
    "`": r"{\ttfamily\char18}",
    "†": r"$^\dagger$",
    "∞": r"$\infty$",
    EMPTY: "--",
}
_FORMULA_START = re.compile(
    r"(?:^|(?<=[;\t\r\n]))(?=[\s\"]*[-+=@\uff0b\uff0d\uff1d\uff20])|^(?=[\t\r])"
)
"""Also within a cell: where the list separator is a semicolon, a spreadsheet splits there."""


@dataclass(frozen=True)
class Heading:
    text: str
    first: int
    span: int
    is_group: bool


@dataclass(frozen=True)
class Row:
    cells: list[str]
    starts_block: bool
    is_printed: bool


def heading_rows(table: Table) -> list[list[Heading]]:
    depth = max(len(column.path) for column in table.columns)
    paths = [("",) * (depth - len(column.path)) + column.path for column in table.columns]
    rows = []
    for level in range(depth):
        is_last = level == depth - 1
        keys = [at if is_last else path[: level + 1] for at, path in enumerate(paths)]
        row, first = [], 0
        for _, members in groupby(keys):
            span, text = len(list(members)), paths[first][level]
            row.append(Heading(text, first, span, is_group=bool(text) and not is_last))
            first += span
        rows.append(row)
    return rows


def body_rows(table: Table) -> Iterator[Row]:
    keys, previous = table.key_columns, None
    for values in table.rows:
        cells = [_formatted(*pair) for pair in zip(values, table.columns, strict=True)]
        is_repeat = keys > 0 and cells[:keys] == previous
        previous = cells[:keys]
        shown = [""] * keys + cells[keys:] if is_repeat else cells
        yield Row(shown, starts_block=keys > 0 and not is_repeat, is_printed=PRINTED in cells)


def to_csv(table: Table) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(spreadsheet_safe(" / ".join(column.path)) for column in table.columns)
    for values in table.rows:
        writer.writerow(map(_unrounded, values))
    return text.getvalue()


def to_markdown(table: Table) -> str:
    rows = [
        [", ".join(filter(None, column.path)) for column in table.columns],
        ["--:" if column.number_format else "---" for column in table.columns],
        *(row.cells for row in body_rows(table)),
    ]
    lines = [f"| {' | '.join(map(_markdown_safe, cells))} |" for cells in rows]
    return "\n".join(["", *lines, "", _markdown_safe(" ".join(table.notes)), ""]).rstrip() + "\n"


def to_latex(table: Table) -> str:
    """Needs booktabs and graphicx; a table too long for a page needs longtable."""
    alignment = "".join("r" if column.number_format else "l" for column in table.columns)
    head = [r"\toprule", *_latex_headings(table), r"\midrule"]
    body = []
    for at, row in enumerate(body_rows(table)):
        body += [r"\addlinespace"] if row.starts_block and at else []
        body.append(" & ".join(map(_escaped, row.cells)) + r" \\")
    body.append(r"\bottomrule")
    caption = rf"\caption{{{_escaped(table.title)}}}"
    notes = rf"\par\smallskip{{\footnotesize\raggedright {_escaped(' '.join(table.notes))}\par}}"
    if len(table.rows) > _LONG_TABLE_ROWS:
        lines = [
            r"% \usepackage{booktabs,longtable}",
            r"\begingroup\scriptsize\setlength{\tabcolsep}{2pt}",
            *(rf"\begin{{longtable}}{{{alignment}}}", caption + r" \\", *head, r"\endfirsthead"),
            *(*head, r"\endhead", *body, r"\end{longtable}", notes, r"\endgroup"),
        ]
    else:
        lines = [
            r"% \usepackage{booktabs,graphicx}",
            *(r"\begin{table}[htbp]", r"\centering\small", caption),
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            *(rf"\begin{{tabular}}{{{alignment}}}", *head, *body, r"\end{tabular}}"),
            *(notes, r"\end{table}"),
        ]
    if stand_ins := _stand_ins("".join(lines)):
        lines = [lines[0], r"\begingroup", *stand_ins, *lines[1:], r"\endgroup"]
    return "\n".join(lines) + "\n"


def spreadsheet_safe(text: str) -> str:
    """Keep a spreadsheet from running a name as a formula."""
    if re.fullmatch(r"[-+][\d./]*", text):
        return text
    # The csv module leaves a lone carriage return unquoted, which would start a new row.
    return _FORMULA_START.sub("'", text).replace("\r", " ")


def json_cell(value: Any) -> str:
    """JSON in which a spreadsheet finds no semicolon to start a new cell, and a formula, at."""
    return json.dumps(value, separators=(",", ":")).replace(";", r"\u003b")


def _markdown_safe(text: str) -> str:
    return re.sub(r"[\\|*<`]", r"\\\g<0>", text)


def _latex_headings(table: Table) -> Iterator[str]:
    for row in heading_rows(table):
        cells = (
            rf"\multicolumn{{{heading.span}}}{{c}}{{{_escaped(heading.text)}}}"
            if heading.span > 1 or heading.is_group
            else _escaped(heading.text)
            for heading in row
        )
        rules = (rf"\cmidrule(lr){{{h.first + 1}-{h.first + h.span}}}" for h in row if h.is_group)
        yield " & ".join(cells) + r" \\" + "".join(rules)


def _escaped(text: str) -> str:
    letters = unicodedata.normalize("NFC", text)
    escaped = "".join(_LATEX.get(c, c if c.isprintable() else " ") for c in letters)
    return re.sub(r"-(?=-)", r"-\\/", escaped) if "--" in text else escaped


def _stand_ins(latex: str) -> list[str]:
    """pdfLaTeX stops at a letter that the document's fonts lack; these lines show its code."""
    letters = sorted(character for character in set(latex) if not character.isascii())
    lines = [
        rf"\ifcsname u8:\detokenize{{{letter}}}\endcsname\else\expandafter"
        rf"\def\csname u8:\detokenize{{{letter}}}\endcsname{{(U+{ord(letter):04X})}}\fi"
        for letter in letters
    ]
    unavailable = r"\def\TextSymbolUnavailable#1{?\PackageWarning{optbench}{No font has \string#1}}"
    return [*lines, unavailable] if lines else []


def _is_empty(value: Any) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def _unrounded(value: Any) -> str:
    if _is_empty(value):
        return ""
    if isinstance(value, float):
        return f"{value:.15g}"
    return spreadsheet_safe(str(value))


def _formatted(value: Any, column: Column) -> str:
    if _is_empty(value):
        return EMPTY
    if isinstance(value, str) or not column.number_format:
        return str(value)
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    text = format(round(value) if column.number_format[-1] == "d" else value, column.number_format)
    return text.removeprefix("-") if re.fullmatch(r"-[0.]+", text) else text
