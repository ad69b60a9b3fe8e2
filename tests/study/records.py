"""Stores records for a study without running it."""

import json

from optbench.records.record import Record
from optbench.runs.execution import _known_beforehand
from optbench.study.plan import plan_study
from tests.problems.rppdp.examples import BEST
from tests.support import write

PROVED = {"status": "optimal", "objective": 11, "bound": 11, "solution": BEST, "seconds": 1}


def planned(**keys):
    study = {"problem": "rppdp", "instances": {"files": "*.rppdp"}, "algorithms": "a1"}
    return plan_study(write("study.yaml", json.dumps(study | keys)), {})


def store(plan, at, **keys):
    """A record for the plan's run of that index: a proof, but for ``keys``."""
    request = plan.runs[at].request
    features = {"vertices": 8, "clusters": 4, "hubs": 2, "plans": 2}
    record = Record(**_known_beforehand(request) | PROVED | keys, features=features)
    return write(plan.store().path(record.id), record.model_dump_json())
