"""Sizes the slices of work between two looks at the clock."""

SLICE_SECONDS = 0.02


class Pace:
    def __init__(self) -> None:
        self.amount = 1

    def adapt(self, done: int, seconds: float) -> None:
        if seconds > SLICE_SECONDS:
            self.amount = max(1, int(done * SLICE_SECONDS / seconds))
        elif done == self.amount:
            self.amount += 1 + self.amount // 2
