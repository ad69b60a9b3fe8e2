"""From a study's name and a caller's ``config`` to the plan under which its records are read."""

import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from optbench.study.loaded import LoadedStudy
from optbench.study.loading import find_study, load_study, nest
from optbench.study.lost_instances import with_lost_instances
from optbench.study.plan import Plan, plan_loaded


def plan_of(study: str | Path | None, config: Mapping[str, Any]) -> Plan:
    """The study's plan for reading its records, also those of instances that are gone."""
    return with_lost_instances(plan_loaded(for_reading(study, config)))


def for_reading(study: str | Path | None, config: Mapping[str, Any]) -> LoadedStudy:
    return replace(load_study(find_study(study), as_overrides(config)), is_only_read=True)


def as_overrides(config: Mapping[str, Any]) -> dict[str, Any]:
    """Nest the dotted keys, and turn paths and tuples into what a study file could hold."""
    return json.loads(json.dumps(nest(config.items()), default=str))
