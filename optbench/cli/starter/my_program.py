"""Stands for a program in any language: it reads an instance and writes a solution."""

import csv
import json
import sys
from pathlib import Path

instance, solution, column = sys.argv[1:]
with Path(instance).open(encoding="utf-8-sig") as file:
    jobs = list(csv.DictReader(file))

clock, starts = 0.0, [0.0] * len(jobs)
for index in sorted(range(len(jobs)), key=lambda index: float(jobs[index][column])):
    starts[index] = max(clock, float(jobs[index]["release"]))
    clock = starts[index] + float(jobs[index]["processing"])

Path(solution).write_text(json.dumps({"starts": starts}))
