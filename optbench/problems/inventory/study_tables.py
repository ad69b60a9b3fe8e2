"""The paper's one example, and a comparison of the methods."""

from typing import Any

import pandas as pd

from optbench.display.items import PRINTED, SOURCE, Column, Exhibit, ExhibitBuilder, Table
from optbench.display.scaling import cases_table, growth_exhibits
from optbench.problems.inventory.solution_tables import order_table
from optbench.runs.solved import load_solved

EXAMPLE_DISCOUNT_RATE = 0.1
PRINTED_CYCLE, PRINTED_PROFIT = 7.02, 0.109


def example(runs: pd.DataFrame) -> list[Exhibit]:
    """From runs on the generator `example` at the paper's discount rate."""
    rows = []
    for run in runs[(runs.generator == "example") & runs.objective.notna()].itertuples():
        if run.settings["discount_rate"] == EXAMPLE_DISCOUNT_RATE:
            _, instance, solution = load_solved(run.record, run.path)
            _, _, _, periods, profit, _, _, *cycle = order_table(instance, solution).rows[0]
            rows.append([run.method, *cycle, periods, profit])
    columns = [
        SOURCE,
        *(Column(("Best cycle", "T"), ".2f"), Column(("Best cycle", "U"), ".3f")),
        *(Column(("Whole periods", "T"), "d"), Column(("Whole periods", "U"), ".6f")),
    ]
    rows.append([PRINTED, PRINTED_CYCLE, PRINTED_PROFIT, None, None])
    return [Table("example", "The example of section 2", columns, rows)]


def growth(runs: pd.DataFrame) -> list[Exhibit]:
    return growth_exhibits(runs[runs.generator != "example"], {"due": "Products ordered"})


def cases(runs: pd.DataFrame) -> list[Exhibit]:
    figures = {
        Column("Products ordered", ",.0f"): lambda run: run.features.get("due"),
        Column("Payment", ",.0f"): lambda run: run.details.get("payment"),
        Column("Gap of the loss, %", ".6f"): _gap_of_loss,
    }
    note = "Gap of the loss = (bound - profit) / loss, the loss being against the untrimmed order."
    return [cases_table(runs, figures, note)]


def _gap_of_loss(run: Any) -> float | None:
    loss = run.details.get("loss")
    return 100 * (run.bound - run.objective) / loss if loss else None


EXHIBITS: dict[str, ExhibitBuilder] = {"example": example, "growth": growth, "cases": cases}
