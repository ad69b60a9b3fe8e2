"""The time axis of a drawing, labelled as the instance's times were typed."""

import math
import re

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MultipleLocator

from optbench.files.clock import DAY, Clock

_TICK_MINUTES = (1 / 6, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)
_MOST_STEPS = 7
_BEFORE_TIME = re.compile(r"[ T](?=\d\d?:)")


def label_times(axes: Axes, clock: Clock, plain_label: str) -> None:
    """Call it when all is drawn. Plain numbers only get the label."""
    if clock.is_plain:
        axes.set_xlabel(plain_label)
        return
    start, end = axes.get_xlim()
    minutes = (end - start) / clock.per_minute
    fitting = (step for step in _TICK_MINUTES if minutes <= _MOST_STEPS * step)
    days = DAY * math.ceil(minutes / (_MOST_STEPS * DAY))
    step = days if clock.has_dates_only else next(fitting, days)

    def label(time: float, _: object) -> str:
        return "" if time < 0 and not clock.start else _BEFORE_TIME.sub("\n", str(clock.show(time)))

    axes.xaxis.set_major_locator(MultipleLocator(step * clock.per_minute))
    axes.xaxis.set_major_formatter(FuncFormatter(label))
