"""A search on which the kernels are compiled."""

import math

from optbench.algorithm import Run
from optbench.problems.ebus.types import Instance


def tiny_town() -> Instance:
    bus = {"capacity": 1, "capital_cost": 1, "range_km": 9, "charge_minutes": {"plug": 1}}
    route = {"depot": "depot", "depot_km": 0, "stops": ["stop"], "leg_km": [1], "cycles": 1}
    route |= {"cycle_minutes": 60, "demand": 2.5, "buses": {"bus": {}}}
    return Instance.model_validate(
        {
            "budget": 9,
            "charger_types": {"plug": {"power": 1, "capital_cost": 1}},
            "bus_types": {"bus": bus},
            "transformers": {"grid": {"spare_power": 9}},
            "sites": {
                "depot": {"depot_minutes": 9, "chargers": {"plug": {}}, "links": {"grid": 1}},
                "stop": {"chargers": {"plug": {}}, "links": {"grid": 1}},
            },
            "routes": {"route": route},
        }
    )


def untimed() -> Run:
    return Run(lambda event: None, time_limit=math.inf)
