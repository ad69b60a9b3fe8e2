"""What an archive tells its reviewer: how to repeat the study, and with which packages."""

import json
import shlex
from importlib import metadata
from pathlib import PurePosixPath

from optbench.sharing.manifest import REPORT, Manifest

README, REQUIREMENTS = "README.md", "requirements.txt"


def requirements() -> str:
    """Every installed package at its version, but for those that stem from a folder or a link."""
    pins = {
        f"{package.name}=={package.version}"
        for package in metadata.distributions()
        if package.name != "optbench" and package.read_text("direct_url.json") is None
    }
    return "".join(f"{pin}\n" for pin in sorted(pins, key=str.lower))


def readme(listed: Manifest, setup: str) -> str:
    """``setup`` names the solvers, machines and limits of the runs."""
    study = PurePosixPath(listed.study_file)
    overrides = [f"{key}={_as_typed(value)}" for key, value in listed.overrides.items()]
    run = [
        "optbench",
        listed.command,
        f"./{study.name}",
        *(["--config", *overrides] if overrides else []),
    ]
    libraries = sorted({entry.library for entry in listed.instances if entry.library})
    left_out = "".join(
        f"    {name}  (SHA-256 {value})\n" for name, value in listed.left_out.items()
    )
    paragraphs = [
        f"# {' '.join(listed.title.split())}",
        f"This archive holds a study of {len(listed.runs):,} runs, packed by optbench "
        f"{listed.versions.get('optbench')} on {listed.created_at[:10]}. {setup}",
        f"Open `{REPORT}/report.html` for the results. `{REPORT}/runs.csv` has a row for each run, "
        "and `runs/` has its record, with the solution, and its log.",
        listed.missing_runs
        and f"The study is unfinished: {listed.missing_runs:,} runs are missing.",
        listed.licence_notice,
        "## Install",
        f"The study was packed under Python {listed.versions['python']}, with the packages in "
        f"`{REQUIREMENTS}`. Install those, and then optbench from its source:",
        "    python -m venv venv && . venv/bin/activate\n"
        f"    pip install --no-deps -r {REQUIREMENTS}\n"
        "    pip install --no-deps PATH/TO/optbench",
        "## Check the solutions",
        "This solves nothing. It checks each solution against its instance, and each file against "
        "its checksum.",
        "    optbench recheck PATH/TO/THIS-ARCHIVE.zip",
        "## Repeat the study",
        "Run these commands in the unpacked archive. They run the code in it, so read that first.",
        f"    cd {shlex.quote(str(study.parent))}\n    {shlex.join(run)}\n"
        f"    {shlex.join(['optbench', 'compare', f'../{REPORT}', f'results/{listed.study}'])}",
        libraries and f"The public libraries that it needs are downloaded: {', '.join(libraries)}.",
        any("/elsewhere/" in name for name in listed.files)
        and "The files in `study/elsewhere/` lay outside its folder. Point its paths at them.",
        left_out
        and f"The runs also used these files, which are not included:\n\n{left_out.rstrip()}",
    ]
    return "\n\n".join(str(text) for text in paragraphs if text) + "\n"


def _as_typed(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
