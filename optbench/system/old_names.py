"""Keeps what has moved importable under the name that a release gave it, as the same object.

To move a module or a definition, add a row here. All names start below ``optbench``.
"""

import importlib
import sys
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import module_from_spec
from types import ModuleType
from typing import Any, cast

MODULES = {
    "caches": "system.caches",
    "checking": "runs.check",
    "download": "libraries.download",
    "early_refusal": "cli.precheck",
    "files.doubts": "files.warnings",
    "files.grid": "files.cells",
    "files.spelling": "files.lenient_names",
    "library": "libraries.library",
    "own.command": "external.command_line",
    "own.commands": "cli.user_commands",
    "own.executable": "external.executable",
    "own.keeper": "runs.subreaper",
    "own.loading": "external.by_path",
    "own.plugins": "external.plugins",
    "own.python_file": "external.python_file",
    "own.session": "runs.executable_run",
    "own.solution_file": "external.solution_file",
    "own.starter": "cli.starter",
    "own.starter.my_method": "cli.starter.my_method",
    "own.starter.my_program": "cli.starter.my_program",
    "presentation": "cli.text",
    "problems.aggregation.exhibits": "problems.aggregation.study_tables",
    "problems.aggregation.planner_tables": "problems.aggregation.solution_tables",
    "problems.balls.exhibits": "problems.balls.study_tables",
    "problems.balls.planner_tables": "problems.balls.solution_tables",
    "problems.conveyor.exhibits": "problems.conveyor.study_tables",
    "problems.conveyor.planner_tables": "problems.conveyor.solution_tables",
    "problems.ebus.exhibits": "problems.ebus.study_tables",
    "problems.ebus.planner_tables": "problems.ebus.solution_tables",
    "problems.freight.exhibits": "problems.freight.study_tables",
    "problems.freight.planner_tables": "problems.freight.solution_tables",
    "problems.freight.reading": "problems.freight.file_format.reading",
    "problems.freight.writing": "problems.freight.file_format.writing",
    "problems.inventory.exhibits": "problems.inventory.study_tables",
    "problems.inventory.planner_tables": "problems.inventory.solution_tables",
    "problems.pricing.exhibits": "problems.pricing.study_tables",
    "problems.pricing.flpr_format": "problems.pricing.file_format.flpr_format",
    "problems.pricing.planner_tables": "problems.pricing.solution_tables",
    "problems.pricing.table_format": "problems.pricing.file_format.table_format",
    "problems.region.exhibits": "problems.region.study_tables",
    "problems.region.planner_tables": "problems.region.solution_tables",
    "problems.rppdp.exhibits": "problems.rppdp.study_tables",
    "problems.rppdp.planner_tables": "problems.rppdp.solution_tables",
    "problems.siding.exhibits": "problems.siding.study_tables",
    "problems.siding.planner_tables": "problems.siding.solution_tables",
    "problems.station.exhibits": "problems.station.study_tables",
    "problems.station.planner_tables": "problems.station.solution_tables",
    "problems.tardiness.exhibits": "problems.tardiness.study_tables",
    "problems.tardiness.planner_tables": "problems.tardiness.solution_tables",
    "reference.publishing": "reporting.publish",
    "report.build": "reporting.build",
    "report.changes": "reporting.compare",
    "report.comparison_charts": "reporting.comparison_charts",
    "report.comparison_tables": "reporting.comparison_tables",
    "report.cross_check": "reporting.cross_check",
    "report.exhibits": "display.items",
    "report.figures": "display.style",
    "report.formats": "display.formats",
    "report.frame": "reporting.frame",
    "report.freshness": "reporting.freshness",
    "report.growth": "display.scaling",
    "report.improvements": "reporting.improvements",
    "report.measures": "display.measures",
    "revisions.adoption": "runs.legacy",
    "revisions.ledger": "fingerprints.ledger",
    "revisions.locating": "fingerprints.scope",
    "revisions.reach": "fingerprints.reachable",
    "revisions.syntax": "fingerprints.syntax",
    "revisions.version": "fingerprints.revision",
    "runs.environment": "system.machine",
    "runs.locking": "system.locks",
    "runs.ranking": "records.ranking",
    "runs.record": "records.record",
    "runs.single": "runs.standalone",
    "runs.tether": "system.processes",
    "runs.warming": "runs.preloading",
    "shipped_problem": "problems._base",
    "solvers.aggregation.block_search": "solvers.aggregation.levels.block_search",
    "solvers.aggregation.cuts": "solvers.aggregation.outer_approximation.cuts",
    "solvers.aggregation.cycles": "solvers.aggregation.levels.cycles",
    "solvers.aggregation.dp": "solvers.aggregation.levels.dp",
    "solvers.aggregation.layout": "solvers.aggregation.levels.layout",
    "solvers.aggregation.line": "solvers.aggregation.levels.line",
    "solvers.aggregation.linear_cycles": "solvers.aggregation.levels.linear_cycles",
    "solvers.aggregation.lot_model": "solvers.aggregation.outer_approximation.lot_model",
    "solvers.aggregation.master": "solvers.aggregation.outer_approximation.master",
    "solvers.aggregation.relaxation": "solvers.aggregation.outer_approximation.relaxation",
    "solvers.aggregation.tact_times": "solvers.aggregation.levels.tact_times",
    "solvers.aggregation.tube": "solvers.aggregation.levels.tube",
    "solvers.aggregation.tube_kernels": "solvers.aggregation.levels.tube_kernels",
    "solvers.aggregation.warm_start": "solvers.aggregation.outer_approximation.warm_start",
    "solvers.balls.active_set": "solvers.balls.dual.active_set",
    "solvers.balls.geometric": "solvers.balls.geometry.geometric",
    "solvers.balls.kernels": "solvers.balls.geometry.kernels",
    "solvers.balls.support": "solvers.balls.dual.support",
    "solvers.balls.widening": "solvers.balls.geometry.widening",
    "solvers.conveyor.demand": "solvers.conveyor.common.demand",
    "solvers.ebus.candidates": "solvers.ebus.common.candidates",
    "solvers.ebus.plan_model": "solvers.ebus.common.plan_model",
    "solvers.ebus.swarm": "solvers.ebus.common.swarm",
    "solvers.freight.branching": "solvers.freight.branch_and_price.branching",
    "solvers.freight.candidates": "solvers.freight.stages.candidates",
    "solvers.freight.costs": "solvers.freight.routing.costs",
    "solvers.freight.demands": "solvers.freight.branch_and_price.demands",
    "solvers.freight.diving": "solvers.freight.branch_and_price.diving",
    "solvers.freight.estimates": "solvers.freight.routing.estimates",
    "solvers.freight.generation": "solvers.freight.branch_and_price.generation",
    "solvers.freight.incumbent": "solvers.freight.branch_and_price.incumbent",
    "solvers.freight.labelling": "solvers.freight.routing.labelling",
    "solvers.freight.listing": "solvers.freight.branch_and_price.listing",
    "solvers.freight.master": "solvers.freight.branch_and_price.master",
    "solvers.freight.neighbourhoods": "solvers.freight.branch_and_price.neighbourhoods",
    "solvers.freight.network": "solvers.freight.routing.network",
    "solvers.freight.proof": "solvers.freight.branch_and_price.proof",
    "solvers.freight.reporting": "solvers.freight.routing.reporting",
    "solvers.freight.rounding": "solvers.freight.routing.rounding",
    "solvers.freight.router": "solvers.freight.routing.router",
    "solvers.freight.stage_model": "solvers.freight.stages.stage_model",
    "solvers.freight.warming": "solvers.freight.routing.warming",
    "solvers.inventory.knapsack": "solvers.inventory.common.knapsack",
    "solvers.pricing.bound_kernels": "solvers.pricing.tree.bound_kernels",
    "solvers.pricing.descent": "solvers.pricing.vnd.descent",
    "solvers.pricing.market": "solvers.pricing.common.market",
    "solvers.pricing.pace": "solvers.pricing.common.pace",
    "solvers.pricing.plan_kernels": "solvers.pricing.tree.plan_kernels",
    "solvers.pricing.price_kernels": "solvers.pricing.common.price_kernels",
    "solvers.pricing.search": "solvers.pricing.tree.search",
    "solvers.pricing.tree_kernels": "solvers.pricing.tree.tree_kernels",
    "solvers.pricing.vnd_kernels": "solvers.pricing.vnd.vnd_kernels",
    "solvers.region.branching": "solvers.region.best_order.branching",
    "solvers.region.cells": "solvers.region.best_order.cells",
    "solvers.region.insertion_search": "solvers.region.best_order.insertion_search",
    "solvers.region.measuring": "solvers.region.common.measuring",
    "solvers.rppdp.adaptive_search": "solvers.rppdp.heuristic.adaptive_search",
    "solvers.rppdp.annealing": "solvers.rppdp.heuristic.annealing",
    "solvers.rppdp.branching": "solvers.rppdp.tree.branching",
    "solvers.rppdp.compilation": "solvers.rppdp.heuristic.compilation",
    "solvers.rppdp.editing": "solvers.rppdp.heuristic.editing",
    "solvers.rppdp.first_order": "solvers.rppdp.bounds.first_order",
    "solvers.rppdp.flow_model": "solvers.rppdp.model.flow_model",
    "solvers.rppdp.incumbent": "solvers.rppdp.tree.incumbent",
    "solvers.rppdp.leaves": "solvers.rppdp.tree.leaves",
    "solvers.rppdp.moves": "solvers.rppdp.heuristic.moves",
    "solvers.rppdp.plan_program": "solvers.rppdp.plans.plan_program",
    "solvers.rppdp.primal_dual": "solvers.rppdp.bounds.primal_dual",
    "solvers.rppdp.program": "solvers.rppdp.bounds.program",
    "solvers.rppdp.reduced_costs": "solvers.rppdp.bounds.reduced_costs",
    "solvers.rppdp.relaxation": "solvers.rppdp.bounds.relaxation",
    "solvers.rppdp.rounding": "solvers.rppdp.tree.rounding",
    "solvers.rppdp.route_arcs": "solvers.rppdp.model.route_arcs",
    "solvers.rppdp.search_state": "solvers.rppdp.heuristic.search_state",
    "solvers.rppdp.tree_search": "solvers.rppdp.tree.tree_search",
    "solvers.rppdp.triangles": "solvers.rppdp.bounds.triangles",
    "solvers.siding.beam": "solvers.siding.labelling.beam",
    "solvers.siding.expansion": "solvers.siding.labelling.expansion",
    "solvers.siding.merging": "solvers.siding.labelling.merging",
    "solvers.siding.moves": "solvers.siding.labelling.moves",
    "solvers.siding.programme": "solvers.siding.labelling.programme",
    "solvers.siding.stage": "solvers.siding.common.stage",
    "solvers.station.flow_model": "solvers.station.common.flow_model",
    "solvers.station.reach": "solvers.station.common.reach",
    "solvers.tardiness.core_search": "solvers.tardiness.time_indexed.core_search",
    "solvers.tardiness.incumbent": "solvers.tardiness.common.incumbent",
    "solvers.tardiness.most_late": "solvers.tardiness.time_indexed.most_late",
    "solvers.tardiness.price_ascent": "solvers.tardiness.time_indexed.price_ascent",
    "solvers.tardiness.priced_network": "solvers.tardiness.time_indexed.priced_network",
    "solvers.tardiness.schedules": "solvers.tardiness.common.schedules",
    "solvers.tardiness.start_model": "solvers.tardiness.time_indexed.start_model",
    "study.driver": "scheduling.snakefile_view",
    "study.jobs": "scheduling.jobs",
    "study.launch": "scheduling.launch",
    "study.model": "study.schema",
    "study.orders": "scheduling.job_spec",
    "study.ownership": "scheduling.study_lock",
    "study.progress": "scheduling.progress",
    "study.schedule": "scheduling.schedule",
    "study.size": "study.run_count",
    "study.sizing": "scheduling.resources",
    "study.slurm": "scheduling.slurm",
    "summaries": "records.summaries",
}
"""First name to present name."""

DEFINITIONS = {
    "cli:EXIT_BAD_INPUT": "cli.app:EXIT_BAD_INPUT",
    "cli:EXIT_FAILED": "cli.app:EXIT_FAILED",
    "cli:EXIT_INTERRUPTED": "cli.app:EXIT_INTERRUPTED",
    "presentation:listing": "cli.listing:overview",
    "presentation:short_path": "files.folders:short_path",
    "report.comparison_charts:performance_profile": "reporting.profiles:performance_profile",
    "report.formats:to_latex": "display.latex:to_latex",
    "runs.single:Order": "runs.standalone:SolveCall",
    "runs.worker:exit_on_signals": "system.interrupts:exit_on_signals",
    "solvers.siding.milp:Gap": "solvers.siding.pairs.pair_model:Gap",
    "study.orders:Order": "scheduling.job_spec:JobSpec",
}
"""Those that left their module or changed their name, and that it does not import."""

DISSOLVED_PACKAGES = ("own", "report", "revisions")

_ROOT = "optbench"
_FIRST_NAMES = {present: first for first, present in MODULES.items()}


def install() -> None:
    sys.meta_path.insert(0, _Finder())
    for package in DISSOLVED_PACKAGES:
        # Being loaded already, they bind no name in `optbench`, where `report` is the verb.
        spec = ModuleSpec(f"{_ROOT}.{package}", None, is_package=True)
        sys.modules[spec.name] = module_from_spec(spec)
    for name in _OLD_ATTRIBUTES.keys() & sys.modules.keys():
        _offer_old_attributes(sys.modules[name])


def present_name(dotted: tuple[str, ...]) -> tuple[str, ...]:
    """Of a module, or of something inside one."""
    return _renamed(dotted, MODULES)


def first_name(dotted: tuple[str, ...]) -> tuple[str, ...]:
    return _renamed(dotted, _FIRST_NAMES)


def _renamed(dotted: tuple[str, ...], names: Mapping[str, str]) -> tuple[str, ...]:
    if dotted[:1] == (_ROOT,):
        for length in range(len(dotted), 1, -1):
            if other := names.get(".".join(dotted[1:length])):
                return (_ROOT, *other.split("."), *dotted[length:])
    return dotted


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        root, _, rest = name.partition(".")
        if root == _ROOT and rest in MODULES:
            return ModuleSpec(name, cast(Any, _Alias(f"{_ROOT}.{MODULES[rest]}")))
        if name not in _OLD_ATTRIBUTES:
            return None
        others = (finder for finder in sys.meta_path if not isinstance(finder, _Finder))
        spec = next(filter(None, (finder.find_spec(name, path, target) for finder in others)), None)
        if spec and spec.origin and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _WithOldAttributes(name, spec.origin)
        return spec


class _Alias:
    """A loader; Python hands out whatever it leaves in ``sys.modules``."""

    def __init__(self, present: str) -> None:
        self._present = present

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(self._present)


class _WithOldAttributes(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _offer_old_attributes(module)


def _offer_old_attributes(module: ModuleType) -> None:
    vars(module).setdefault("__getattr__", partial(_old_attribute, module.__name__))


def _old_attribute(module: str, attribute: str) -> Any:
    if attribute not in _OLD_ATTRIBUTES[module]:
        raise AttributeError(f"module '{module}' has no attribute '{attribute}'")
    home, _, name = _OLD_ATTRIBUTES[module][attribute].partition(":")
    found = importlib.import_module(f"{_ROOT}.{home}")
    return getattr(found, name) if name else found


def _old_attributes() -> dict[str, dict[str, str]]:
    """By a module's present name, what it once held: definitions, and a package's modules."""
    held: dict[str, dict[str, str]] = defaultdict(dict)
    packages = {package: package for package in DISSOLVED_PACKAGES}
    for first, present in (MODULES | packages | DEFINITIONS).items():
        *holder, attribute = _ROOT, *first.replace(":", ".").split(".")
        held[".".join(present_name(tuple(holder)))][attribute] = present
    return dict(held)


_OLD_ATTRIBUTES = _old_attributes()
