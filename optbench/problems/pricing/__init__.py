"""Threshold stability of mill pricing: how far budgets may fall while the revenue holds."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optbench.errors import InputError
from optbench.problem import Evaluation, Problem, Sense
from optbench.problems.pricing import checker, flpr_format, plan_tables, table_format
from optbench.problems.pricing.types import UNBOUNDED, Instance, Settings, Solution
from optbench.report.exhibits import ExhibitBuilder, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from optbench.runs.record import Record


class Pricing(Problem[Instance, Solution, Settings]):
    title = "Threshold stability of facility location and mill pricing"
    paper = "Vodyan, Panin and Plyasunov, Diskretnyi Analiz i Issledovanie Operatsii 32(3), 2025"
    suffix = ".txt"
    solution_type = Solution
    settings_type = Settings

    def read(self, path: Path, settings: Settings) -> Instance:
        if path.is_dir():
            instance = table_format.read(path, settings.facilities)
        else:
            instance = flpr_format.read(path)
        facilities = settings.facilities or instance.facilities
        if facilities > instance.site_count:
            cause = f"{facilities} facilities do not fit on {instance.site_count} sites"
            raise InputError(cause, path)
        return replace(
            instance,
            facilities=facilities,
            threshold=_threshold(settings, path),
            max_revenue_proved=None if settings.share is None else settings.max_revenue_proved,
        )

    def write(self, instance: Instance, path: Path) -> None:
        flpr_format.write(instance, path)

    def check(self, instance: Instance, solution: Solution) -> Evaluation:
        return checker.check(instance, solution)

    def sense(self, instance: Instance) -> Sense:
        return "max"

    def prerequisite(self, settings: Settings) -> Settings | None:
        if settings.share is None or settings.max_revenue is not None:
            return None
        return Settings(facilities=settings.facilities)

    def complete(self, settings: Settings, prerequisite: Record) -> Settings:
        found = {
            "max_revenue": Fraction(prerequisite.details["revenue"]),
            "max_revenue_proved": prerequisite.status == "optimal",
        }
        return settings.model_copy(update=found)

    def plain(self, settings: Settings) -> Settings:
        if settings.share is None or settings.max_revenue is None:
            return settings
        threshold = _share_of(settings.share, settings.max_revenue)
        return Settings(facilities=settings.facilities).model_copy(update={"threshold": threshold})

    def features(self, instance: Instance) -> dict[str, Any]:
        features: dict[str, Any] = {
            "sites": instance.site_count,
            "customers": instance.customer_count,
            "facilities": instance.facilities,
        }
        if (threshold := instance.threshold) is not None:
            features["threshold"] = (int if threshold.denominator == 1 else float)(threshold)
        if instance.max_revenue_proved is not None:
            features["max_revenue_proved"] = instance.max_revenue_proved
        return features

    def summarise(self, instance: Instance, solution: Solution) -> list[str]:
        return plan_tables.summarise(instance, solution)

    def solution_tables(self, instance: Instance, solution: Solution) -> list[Table]:
        return plan_tables.tables(instance, solution)

    def draw(self, instance: Instance, solution: Solution) -> Figure:
        from optbench.problems.pricing.drawing import draw

        return draw(instance, solution)

    def exhibits(self) -> Mapping[str, ExhibitBuilder]:
        from optbench.problems.pricing.exhibits import EXHIBITS

        return EXHIBITS


def _threshold(settings: Settings, path: Path) -> Fraction | None:
    if settings.share is None:
        return settings.threshold
    if settings.max_revenue is None:
        raise InputError("share needs max_revenue, which solve and studies fill in", path)
    threshold = _share_of(settings.share, settings.max_revenue)
    if threshold <= 0:
        cause = f"share={settings.share:g} of the maximum revenue {settings.max_revenue}"
        raise InputError(f"{cause} gives the threshold {threshold}: {UNBOUNDED}", path)
    return threshold


def _share_of(share: float, revenue: Fraction) -> Fraction:
    return Fraction(math.floor(Fraction(str(share)) * revenue))


PROBLEM = Pricing()
