import json
import os
import random
from pathlib import Path

import pytest

from optbench.algorithm import Run
from optbench.external.solution_file import SolutionFile


def follower(keys=("x",)):
    events = []
    return SolutionFile(Path("answer"), set(keys), events.append), Run(print, time_limit=9), events


@pytest.mark.parametrize("seed", range(10))
def test_each_solution_is_taken_once_wherever_the_writes_are_cut(seed):
    chance = random.Random(seed)
    solutions = [{"x": [number, "ж"]} for number in range(5)]
    texts = [json.dumps(s, ensure_ascii=False, indent=chance.choice([None, 1])) for s in solutions]
    content = chance.choice(["", "\r\n"]).join(texts).encode(chance.choice(["utf-8", "utf-8-sig"]))
    file, run, events = follower()
    for end in [*sorted(chance.sample(range(len(content)), 30)), None]:
        Path("answer").write_bytes(content[:end])
        file.take_news(run, is_last=end is None)
    assert [event["solution"] for event in events] == solutions and file.flaw is None


def test_a_solution_cannot_be_dated_before_the_last_look():
    file, run, events = follower()
    before = run.elapsed
    file.take_news(run)
    Path("answer").write_text('{"x": 1}')
    os.utime("answer", (0, 0))
    file.take_news(run)
    assert before <= events[0]["seconds"] <= run.elapsed


def test_a_key_of_the_problem_s_solutions_makes_no_report():
    file, run, events = follower(["x", "certificate"])
    Path("answer").write_text('{"x": 1, "certificate": {}} {"bound": 2}')
    file.take_news(run)
    assert [event["kind"] for event in events] == ["solution", "bound"]
