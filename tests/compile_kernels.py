"""Fills the kernel cache, one problem to a process, so that no two tests compile the same code."""

from concurrent.futures import ProcessPoolExecutor

from optbench import registry
from optbench.system.machine import usable_cores
from tests.support import ROOT, warm_up_once


def compile_kernels(problem):
    for algorithm in registry.algorithms(problem).values():
        warm_up_once(algorithm.warm_up)


def code_size(problem):
    return sum(path.stat().st_size for path in (ROOT / "solvers" / problem).rglob("*.py"))


if __name__ == "__main__":
    largest_first = sorted(registry.problem_names(), key=code_size, reverse=True)
    with ProcessPoolExecutor(min(usable_cores(), len(largest_first))) as pool:
        list(pool.map(compile_kernels, largest_first))
