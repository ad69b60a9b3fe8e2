"""Methods in other environments, with real wheels of earlier solvers."""

import json
import shlex
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

import optbench
from optbench.cli import main
from optbench.errors import InputError, StudyError
from optbench.study.plan import plan_study
from tests.support import command, or_skip, write
from tests.test_docs import blocks

pytestmark = pytest.mark.slow

USES_A_PACKAGE = """
    import only_there
    from optbench.algorithm import Algorithm

    def solve(instance, parameters, run):
        run.note(answer=only_there.ANSWER)
        run.report_solution({"values": {}})

    ALGORITHM = Algorithm(solve, "for a test", "heuristic")
"""


def study(environments, *algorithms, **keys):
    optbench.generate("mip", output="m.mps", parameters={"variables": 40}, force=True)
    content = {"problem": "mip", "instances": {"files": "m.mps"}, "environments": environments}
    return write("s.yaml", json.dumps(content | {"algorithms": algorithms} | keys))


def own_python(wheel=None):
    """A developer's virtual environment, which has nothing of optbench's."""
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", "dev"], check=True)
    site = Path(sysconfig.get_path("purelib", vars={"base": "dev"}))
    if wheel:
        zipfile.ZipFile(wheel).extractall(site)
    return site


def test_the_oldest_supported_solvers_run_beside_the_installed_ones(wheels, monkeypatch):
    entries = {"old": {"pip": ["highspy==1.9.0", "pyscipopt==5.3.0"]}}
    path = study(
        entries, "exact", {"name": "exact", "environment": "old"}, backends=["highs", "scip"]
    )
    runs = optbench.load(optbench.run(path).parent)
    assert runs.method.tolist()[2:] == ["exact (old) / highs 1.9.0", "exact (old) / scip 9.2"]
    assert runs.environment.fillna("").tolist() == ["", "", "old", "old"]
    assert runs.proved.all() and runs.untimed.isna().all() and runs.objective.std() < 1e-5
    assert optbench.traces("results/s").groupby("method").size().min() > 2
    record = json.loads(Path(f"results/runs/{runs.id[2]}.json").read_text())
    assert record["versions"]["highs"] == "1.9.0"

    monkeypatch.setenv("UV_CONFIG_FILE", "no such file")  # uv is not asked again
    assert "4 stored, 0 to do" in command("run", path).stderr
    shutil.rmtree("cache/environments")
    assert optbench.status(path).done == 4 and "unfinished" not in optbench.report(path).read_text()


def test_a_rebuilt_development_version_is_run_again(wheels):
    site = own_python(next(wheels.glob("highspy-1.13.1-*")))
    path = study({"dev": {"python": "dev/bin/python"}}, "exact", environment="dev")
    assert optbench.load(optbench.run(path).parent).method[0] == "exact (dev) / highs 1.13.1"
    plan = plan_study(path, {})
    with next(site.glob("highspy/_core*.so")).open("ab") as library:
        library.write(b"\0")
    assert optbench.status(path).waiting == 1
    with pytest.raises(StudyError, match="rebuilt during the study"):
        plan.store().require_unchanged(plan.runs[0].request)


def test_an_existing_python_lends_its_packages_to_the_users_method(empty_cache):
    write(own_python() / "only_there.py", "ANSWER = 42")
    write("mine.py", USES_A_PACKAGE)
    entries, there = {"dev": {"python": "dev"}}, {"name": "mine.py", "environment": "dev"}
    assert optbench.load(optbench.run(study(entries, there)).parent).answer[0] == 42
    with pytest.raises(InputError, match="only an environment has"):
        plan_study(study(entries, there, "mine.py"), {})
    with pytest.raises(InputError, match="it has no highspy"):
        plan_study(study(entries, "exact", environment="dev"), {})


@pytest.mark.parametrize(
    ("entry", "keys", "cause"),
    [
        ({"pip": "highspy==0.0.1"}, {}, "uv cannot build it"),
        ({"pip": "--target=elsewhere"}, {}, "is no requirement"),
        ({"pip": "."}, {}, "is a folder"),
        ({"python": "absent/python"}, {}, "no working Python"),
        ({"pip": "highspy==1.9.0"}, {"environment": "odd"}, "did you mean 'old'"),
        ({"pip": "highspy==1.9.0"}, {"options": {"highs": {"kkt_tolerance": 1e-8}}}, "unknown"),
    ],
)
def test_refusals(wheels, entry, keys, cause):
    with pytest.raises(InputError, match=cause):
        plan_study(study({"old": entry}, "exact", **{"environment": "old"} | keys), {})


def test_the_page_of_the_manual(wheels, data):
    or_skip(data / "miplib3")
    page = "docs/guide/your-solver.md"
    few = "{library: miplib3, match: [egout, p0033]}"
    write("versions.yaml", blocks(page, "yaml")[0].replace("{library: miplib3}", few))
    for words in map(shlex.split, "".join(blocks(page, "sh")).splitlines()):
        assert (main(words[1:]) if words[0] == "optbench" else subprocess.call(words)) == 0
    runs = optbench.load("results/versions")
    assert set(runs.method) == {"exact (old) / highs 1.13.1", "exact (new) / highs 1.16.1"}
    assert len(runs) == 12 and runs.proved.all() and (runs.excess == 0).all()
    assert Path("results/versions/tables/mip-permutations.csv").exists()
