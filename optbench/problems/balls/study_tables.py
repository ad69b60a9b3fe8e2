"""The paper prints no experiment, so this shows how the methods' times grow."""

import pandas as pd

from optbench.display.items import Exhibit, ExhibitBuilder
from optbench.display.scaling import growth_exhibits


def growth(runs: pd.DataFrame) -> list[Exhibit]:
    return growth_exhibits(runs, {"dimension": "Dimension", "balls": "Balls"})


EXHIBITS: dict[str, ExhibitBuilder] = {"growth": growth}
