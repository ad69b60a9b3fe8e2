"""How long the command line takes to refuse each hostile input, under a cap of 1 GB."""

import io
import os
import resource
import statistics
import struct
import subprocess
import sys
import tempfile
import time
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import openpyxl

CAP_BYTES = 1 << 30
REPEATS = 3
SHEET = "xl/worksheets/sheet1.xml"
THOUSAND = list(range(1, 1001))


class Case(NamedTuple):
    command: str
    """It names the file that gets ``content``, of which an integer is only the size."""
    content: Callable[[], str | bytes | int]
    cause: str


def nested_aliases(first: str, layer: str) -> str:
    lines = [f"a0: &a0 {first}"]
    lines += [f"a{n}: &a{n} " + layer % ", ".join([f"*a{n - 1}"] * 10) for n in range(1, 10)]
    return "\n".join(lines)


def workbook(rows: str = "", start: str = "") -> bytes:
    empty, content = io.BytesIO(), io.BytesIO()
    openpyxl.Workbook().save(empty)
    namespace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    sheet = f'{start}<worksheet xmlns="{namespace}"><sheetData>{rows}</sheetData></worksheet>'
    with zipfile.ZipFile(empty) as old, zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, sheet if name == SHEET else old.read(name))
    return content.getvalue()


def entity_workbook() -> bytes:
    entities = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 10))
    start = f'<!DOCTYPE worksheet [<!ENTITY e0 "{"x" * 100}">{entities}]>'
    return workbook('<row><c t="str"><v>&e9;</v></c></row>', start)


def zip_bomb(name: str, declared: int = 2 << 30) -> bytes:
    """2 GB of one byte, made by repeating the deflated form of its first MB."""
    deflater = zlib.compressobj(9, wbits=-15)
    block = deflater.compress(b"0" * (1 << 20)) + deflater.flush(zlib.Z_FULL_FLUSH)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(name, block * 2048 + deflater.flush())
    raw = bytearray(content.getvalue())
    for method_at in (8, raw.rindex(b"PK\x01\x02") + 10):  # in both of the member's headers
        struct.pack_into("<H", raw, method_at, zipfile.ZIP_DEFLATED)
        struct.pack_into("<I", raw, method_at + 14, declared)
    return bytes(raw)


def study(parameters: str, rest: str = "") -> str:
    return f"problem: rppdp\ninstances: {{generator: random, parameters: {{{parameters}}}}}\n{rest}"


TABLE, FEED, RUN = "solve region FILE", "generate ebus gtfs --source FILE", "run FILE --dry-run"
BILLION = "DIMENSION: 1000000000\nPLANS_NUMBER: 1\nEDGE_WEIGHT_SECTION\n0 1\n1 0\n"
ALIASES = "counting what aliases repeat"
CASES = {
    "a billion vertices": Case("solve rppdp FILE", lambda: BILLION, "numbers, found 4"),
    "a billion vertices, to adapt": Case(
        "generate rppdp pcgtsp --source FILE", lambda: BILLION, "numbers, found 4"
    ),
    "a billion sites": Case("solve pricing FILE", lambda: "999999999 2 1\n1 2\n", "the file has 2"),
    "a file of 9 GB": Case(TABLE, lambda: 9 << 30, "limit of 8 GB"),
    "YAML bomb, instance": Case("solve ebus FILE", lambda: nested_aliases("x", "[%s]"), ALIASES),
    "YAML bomb, study": Case(RUN, lambda: nested_aliases("{k: v}", "{<<: [%s]}"), ALIASES),
    "YAML nested a million deep": Case(RUN, lambda: "[" * 10**6, "40 levels"),
    "zip bomb, xlsx": Case(TABLE, lambda: zip_bomb(SHEET), "times its size"),
    "zip bomb, xlsx, size understated": Case(TABLE, lambda: zip_bomb(SHEET, 99), "be unpacked"),
    "zip bomb, GTFS": Case(FEED, lambda: zip_bomb("trips.txt"), "times its size"),
    "zip bomb, GTFS, size understated": Case(FEED, lambda: zip_bomb("trips.txt", 99), "unpacked"),
    "xlsx with XML entities": Case(TABLE, entity_workbook, "not a readable xlsx"),
    "xlsx with a billion rows": Case(
        TABLE, lambda: workbook('<row r="1000000000"><c><v>1</v></c></row>'), "1,048,576 rows"
    ),
    "xlsx with 300 million cells": Case(
        TABLE, lambda: workbook('<row><c r="XFD1"><v>1</v></c></row>' * 20_000), "cells"
    ),
    "1e999999999 in a table": Case(TABLE, lambda: "lower,upper\n1,1e999999999", "out of range"),
    "1e999999999 in YAML": Case(
        "solve conveyor FILE", lambda: "nodes: {a: {type: bop, duration: 1e999999999}}", "of range"
    ),
    "1e-999999999 in a setting": Case(
        "solve siding FILE --set time_a=1e-999999999", lambda: "", "9 decimal places"
    ),
    "JSON nested a million deep": Case("check region FILE FILE", lambda: "[" * 10**6, "40 levels"),
    "a billion instances": Case(
        RUN, lambda: study(f"seed: {THOUSAND}, hubs: {THOUSAND}, plans: {THOUSAND}"), "000 runs"
    ),
    "a billion runs, as a product": Case(
        RUN,
        lambda: study(
            f"seed: {THOUSAND}, plans: {THOUSAND[:100]}",
            f"algorithms: {{name: a1, parameters: {{gap: {[n / 100 for n in range(50)]}}}}}\n"
            f"backends: [highs, scip]\nseeds: {THOUSAND[:100]}",
        ),
        "000 runs",
    ),
}


def attempt(case: Case, folder: Path) -> tuple[subprocess.CompletedProcess[str], float]:
    """The finished command, and its seconds with Python's start-up."""
    content = case.content()
    with (folder / "FILE").open("wb") as file:
        if isinstance(content, int):
            file.truncate(content)
        else:
            file.write(content.encode() if isinstance(content, str) else content)
    started = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-m", "optbench", *case.command.split()],
        cwd=folder,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # it reserves address space for each core
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES)),
        capture_output=True,
        text=True,
        timeout=120,
    )
    return done, time.perf_counter() - started


def main() -> None:
    print(f"{'input':36} seconds, the median of {REPEATS}")
    start_up = Case("", str, "arguments are required")
    for name, case in ({"none: the start-up alone": start_up} | CASES).items():
        with tempfile.TemporaryDirectory() as folder:
            attempts = [attempt(case, Path(folder)) for _ in range(REPEATS)]
        done, seconds = attempts[0][0], statistics.median(seconds for _, seconds in attempts)
        is_refused = done.returncode == 2 and case.cause in done.stderr
        remark = "" if is_refused else f"  NOT REFUSED AS EXPECTED: {done.stderr[-300:]}"
        print(f"{name:36} {seconds:7.2f}{remark}", flush=True)


if __name__ == "__main__":
    main()
