"""Real programs, well-behaved or not."""

import json
import shutil
import signal
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import optbench
from optbench import registry
from tests.problems.rppdp.examples import BEST, DIRECT
from tests.runs.test_supervision import is_dead, wait_until
from tests.support import write

PRELUDE = f"""
import ctypes, json, os, signal, subprocess, sys, time
BEST, DIRECT = {BEST}, {DIRECT}
def say(content, mode="a"):
    with open(sys.argv[1], mode) as file:
        file.write(content if isinstance(content, str) else json.dumps(content))
def detach():
    if os.fork():
        return False
    os.setsid()
    if os.fork():
        os._exit(0)
    return True
"""
DAEMON = """
if detach():
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    open("pid", "w").write(str(os.getpid()))
    os.rename("pid", os.path.dirname(__file__) + "/pid")
    time.sleep(600)
while not os.path.exists(os.path.dirname(__file__) + "/pid"):
    time.sleep(0.01)
"""


@pytest.fixture(autouse=True)
def leaves_no_temporary_folder(tmp_path, monkeypatch):
    (tmp_path / "tmp").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "tmp"))
    yield
    wait_until(lambda: not list((tmp_path / "tmp").glob("*/request.json")))


def program(body, arguments="", more=""):
    write("program.py", PRELUDE + textwrap.dedent(body))
    return str(
        write("mine.yaml", f"command: '{{python}} program.py {{solution}} {arguments}'\n{more}")
    )


def run(diamond, body, **limits):
    return optbench.solve("rppdp", diamond, algorithm=program(body), **limits)


def script(path, text):
    write(path, text).chmod(0o755)
    return path


def daemon_dies():
    wait_until(lambda: is_dead(int(Path("pid").read_text())))


@pytest.mark.slow
def test_everything_is_passed_on_and_no_shell_reads_it():
    instance = write("мои данные/$(jobs) 1.csv", "")
    instance.write_text("Release;Due;Weight;Processing\n0;1;2;1,5", encoding="utf-16")
    body = """
        request, clean = (open(path).read() for path in sys.argv[2:4])
        threads = os.environ["OMP_NUM_THREADS"]
        say({"statistics": dict(words=sys.argv[4:], request=request, clean=clean, omp=threads)})
    """
    words = "{request} {clean_instance} {instance} --note={note} {objective} {rate} {fast} {{seed}}"
    words += " {seed} {time_limit} {whole_time_limit} {memory_limit} {threads}"
    algorithm = program(body, words, "parameters: {note: none, rate: 1, fast: false}")
    values = {"note": "a b; touch {seed} > x", "rate": 0.5, "objective": "max-late"}
    limits = {"time_limit": 50, "memory_limit": 900, "threads": 2, "seed": 7}
    record = optbench.solve("tardiness", instance, algorithm=algorithm, parameters=values, **limits)
    assert record.statistics["words"] == [
        *(str(instance.absolute()), "--note=a b; touch {seed} > x", "max-late", "0.5", "false"),
        *("{seed}", "7", "49.0", "49", "900", "2"),
    ]
    request = json.loads(record.statistics["request"])
    assert request["parameters"] == record.parameters and request["settings"] == record.settings
    assert {key: request[key] for key in limits} == limits | {"time_limit": 49}
    assert record.statistics["clean"].split()[1] == "0,1,2,1.5"
    assert (record.status, record.statistics["omp"]) == ("no_solution", "2")


@pytest.mark.slow
def test_a_bare_executable_with_an_awkward_path(diamond):
    answer = json.dumps({"solution": BEST, "bound": 11})
    path = script("мой решатель/a {b} $c", f'#!/bin/sh\ntest -f "$1" && echo \'{answer}\' > "$2"')
    record = optbench.solve("rppdp", diamond, algorithm=path)
    assert (record.status, record.objective, record.algorithm) == ("optimal", 11, "a {b} $c")


@pytest.mark.slow
def test_a_hanging_tree_is_killed_and_its_last_whole_solution_kept(diamond):
    body = "signal.signal(signal.SIGTERM, signal.SIG_IGN)\nsay(DIRECT)\nsay('{\"plans\": [')"
    record = run(diamond, body + DAEMON + "time.sleep(600)", time_limit=3)
    assert (record.status, record.objective) == ("feasible", 22)
    assert record.statistics == {"stopped_at_limit": True}
    daemon_dies()


@pytest.mark.slow
def test_a_solver_behind_a_wrapper_may_write_when_it_is_told_to_stop(diamond):
    body = """
        say(DIRECT)
        if os.fork() == 0:
            signal.signal(signal.SIGTERM, lambda *_: (say(BEST, "w"), os._exit(3)))
        time.sleep(600)
    """
    record = run(diamond, body, time_limit=4)
    assert (record.status, [point.objective for point in record.trace]) == ("feasible", [22, 11])


@pytest.mark.slow
def test_what_it_leaves_running_is_killed(diamond):
    assert run(diamond, DAEMON + "say(BEST)").objective == 11
    daemon_dies()


@pytest.mark.slow
def test_the_memory_of_detached_processes_adds_up(diamond):
    body = """
        say(DIRECT)
        time.sleep(0.3)
        for _ in range(3):
            if detach():
                hoard = b"x" * 150_000_000
                break
        time.sleep(600)
    """
    record = run(diamond, DAEMON + textwrap.dedent(body), memory_limit=400, time_limit=60)
    assert (record.status, record.objective) == ("out_of_memory", 22)
    daemon_dies()


@pytest.mark.slow
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_nothing_outlives_the_command(diamond, ending):
    words = ["solve", "rppdp", diamond, "--algorithm", program(DAEMON + "time.sleep(600)")]
    with subprocess.Popen([sys.executable, "-m", "optbench", *words]) as cli:
        wait_until(Path("pid").exists)
        cli.send_signal(ending)
    daemon_dies()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "status", "objective", "reason"),
    [
        ("ctypes.string_at(0)", "crashed", 22, "signal 11"),
        ("sys.exit(4)", "crashed", 22, "code 4"),
        ("say({'plans': [BEST['plans'][0]] * 2})", "invalid", None, "disjoint plans"),
        ("say('route: 1 2 3')", "invalid", None, "not valid JSON"),
        ("say({'solution': BEST, 'objective': 0})", "invalid", None, "'objective'"),
        ("say({'infeasible': True})", "invalid", None, "claimed infeasibility"),
    ],
)
def test_a_failure_is_a_record_with_its_log(diamond, body, status, objective, reason):
    record = run(diamond, f"say(DIRECT)\nprint('last words', flush=True)\n{body}")
    assert (record.status, record.objective) == (status, objective)
    assert reason in record.reason and "last words" in record.log


@pytest.mark.slow
def test_a_program_that_the_system_cannot_start(diamond):
    record = optbench.solve("rppdp", diamond, algorithm=script("./windows", "MZ"))
    assert record.status == "crashed" and "could not be started" in record.reason


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("command: ./absent {solution}", "line 1: command: there is no program './absent'"),
        ("command: ./plain {solution}", "not executable"),
        ("command: [sh, {solution}, {sead}]", "did you mean 'seed'"),
        ("command: sh {instance}", "must pass on {solution}"),
        ("command: sh {instance} > {solution}", "no shell"),
        ("command: sh '{solution}", "No closing quotation"),
        ("command: sh {solution}\nparameters: {objective: 1}", "line 2: .*another use"),
        ("command: sh {solution}\nparameters: {a-b: 1}", "line 2: .*letters"),
        ("command: sh {solution}\nfiles: [absent.so]", "no file matches 'absent.so'"),
        ("comand: sh {solution}", "did you mean 'command'"),
    ],
)
def test_a_faulty_description_is_refused_before_any_run(text, message):
    write("plain", "")
    with pytest.raises(optbench.InputError, match=message):
        registry.algorithm("tardiness", str(write("mine.yaml", text)))


@pytest.mark.parametrize(("name", "message"), [("./plain", "chmod"), ("plain", r"\./plain")])
def test_a_file_that_cannot_be_run_gets_advice(name, message):
    write("plain", "")
    with pytest.raises(optbench.InputError, match=message):
        registry.algorithm("rppdp", name)


def test_a_rebuild_is_a_new_revision_but_a_new_interpreter_is_not(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    for name in ("bin/solver", "bin/java", "a/solver", "a/solver.jar", "a/tuning", "a/lib/b.so"):
        script(name, "first")
    write("a/main.py", "if __name__ == '__main__':\n    import part\n    part.go()")
    write("a/part.py", "def go(): return 1")
    write("a/path.yaml", "command: solver {solution}\nfiles: [lib/*.so]")
    write("a/jar.yaml", "command: java -jar solver.jar --tuning={folder}/tuning {solution}")
    write("a/script.yaml", "command: '{python} main.py {solution}'")

    def revisions(folder="a"):
        names = ("solver", "path.yaml", "jar.yaml", "script.yaml")
        return {name: registry.algorithm_revision("rppdp", f"{folder}/{name}") for name in names}

    for file, text, expected in [
        ("a/solver", "first", []),
        ("bin/java", "second", []),
        ("a/part.py", "def go(): return 1  # a remark", []),
        ("a/part.py", "def go(): return 2", ["script.yaml"]),
        ("a/solver", "second", ["solver", "path.yaml"]),
        ("a/lib/b.so", "second", ["path.yaml"]),
        ("a/solver.jar", "second", ["jar.yaml"]),
        ("a/tuning", "second", ["jar.yaml"]),
    ]:
        before = revisions()
        script(file, text)
        assert [name for name, now in revisions().items() if now != before[name]] == expected, file
    assert revisions(shutil.copytree("a", "moved")) == revisions()
    write("b/path.yaml", "command: solver {solution}")
    before = registry.algorithm_revision("rppdp", "b/path.yaml")
    script("bin/solver", "second")
    assert registry.algorithm_revision("rppdp", "b/path.yaml") != before
