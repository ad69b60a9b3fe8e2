"""Runs the studies of results/reference/studies.yaml, and publishes their outcome beside it.

Name problems to take only their studies.
"""

import sys

import yaml

import optbench
from optbench.reference.entries import FOLDER
from optbench.reporting.publish import publish
from optbench.scheduling.launch import plan_of


def main() -> None:
    listed = yaml.safe_load((FOLDER / "studies.yaml").read_text())
    studies = [(entry["study"], entry.get("config", {})) for entry in listed]
    if chosen := set(sys.argv[1:]):
        studies = [study for study in studies if chosen & plan_of(*study).tables.keys()]
    for study, config in studies:
        if (progress := optbench.status(study, config=config)).waiting:
            print(f"{progress.study}: {progress.waiting} runs to go", file=sys.stderr)
            optbench.run(study, config=config)
    publish([plan_of(study, config) for study, config in studies])


if __name__ == "__main__":
    main()
