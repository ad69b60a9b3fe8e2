"""A line small enough to work out on paper."""

from optbench.problems.aggregation.types import Instance

LINE = """
durations: [100, 100]
investment: 50
rates: {tact_cost: 1, tact_time: 0.5, running_cost: 2}
products:
  A: {value: 30, demand: [10, 10], holding: 1, backlog: 3}
  B: {value: 20, demand: [0, 12], holding: 2, backlog: [4, 5]}
operations:
  drill:
    station: 1
    products:
      A: {volume: 2, intensity: [0.5, 2], cost: {factor: 1, power: 2}}
      B: {volume: 1, intensity: [0.25, 3], time: {factor: 0.5, power: 1}}
  ream:
    station: 2
    products:
      A: {volume: 3, intensity: [0.5, 4]}
blocks:
  head: {operations: [drill, ream], investment: 40, rates: {tact_cost: 0.25}}
groups:
  A: {products: [A], intervals: [1]}
  AB: {products: [A, B], max_count: 15}
initial_group: A
changeover: {cost: 7, time: 10}
"""


def solution():
    return {
        "aggregated": ["head"],
        "intervals": [
            {"group": "A", "count": 12, "intensities": {"drill": 1, "ream": 1}},
            {"group": "AB", "count": 10, "intensities": {"drill": 1, "ream": 1}},
        ],
    }


def one_product(operations, **changes):
    """Operations are (volume, least intensity, most intensity, factor of the cost 1/z)."""
    works = [
        {"volume": volume, "intensity": ends, "cost": {"factor": factor, "power": 1}}
        for volume, *ends, factor in operations
    ]
    content = {
        "durations": [1000],
        "products": {"A": {"value": 100, "demand": 10}},
        "operations": {f"O{n}": {"station": 1, "products": {"A": w}} for n, w in enumerate(works)},
        "groups": {"A": {"products": ["A"]}},
    }
    return Instance.model_validate(content | changes)
