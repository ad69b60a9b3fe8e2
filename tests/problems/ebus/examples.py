"""A town small enough to work out by hand."""

from optbench.problems.ebus import PROBLEM
from optbench.problems.ebus.types import Settings
from tests.support import write

TOWN = """
budget: 5000000
min_spend: 1000000
charger_types:
  plug: {power: 100, capital_cost: 40000, operating_cost: 1000}
  fast: {power: 400, capital_cost: 200000, operating_cost: 5000}
bus_types:
  e12:
    capacity: 80
    capital_cost: 500000
    operating_cost: 20000
    range_km: 25
    charge_minutes: {plug: 60, fast: 6}
transformers:
  West: {spare_power: 600}
  East: {spare_power: 900, cost: 100000}
sites:
  Garage: {depot_minutes: 360, chargers: {plug: {}}, links: {West: 10000}}
  Market: {chargers: {fast: {limit: 2}}, links: {West: 30000, East: 20000}}
  Harbour: {chargers: {fast: {}}, links: {East: 50000}}
routes:
  "7":
    depot: Garage
    depot_km: 2
    stops: [Market, Harbour]
    leg_km: [10, 10]
    cycles: 12
    cycle_minutes: 70
    demand: 480
    emissions: [[240, 300], [480, 500]]
    buses:
      e12: {min_frequency: 2, max_charge_minutes: 10, energy_cost: 10000}
"""


def town(*changes, **settings):
    """``changes`` are pairs of old and new text."""
    text = TOWN
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return PROBLEM.read(write("town.yaml", text), Settings(**settings))


def plan(chargers=None, links=None, **changes):
    charges = {"Garage": "plug", "Market": "fast"}
    service = {"route": "7", "bus_type": "e12", "frequency": 4, "buses": 5, "charges": charges}
    return {
        "services": [service | changes],
        "chargers": {"Garage": {"plug": 1}, "Market": {"fast": 1}} | (chargers or {}),
        "links": {"Garage": ["West"], "Market": ["West"]} | (links or {}),
    }
