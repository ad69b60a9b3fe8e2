"""Options for kernels that pass many arrays to each other and allocate none."""

from typing import Any, TypeVar, cast

KernelT = TypeVar("KernelT")


def borrowing(compiled: KernelT) -> KernelT:
    """Count no references: with a tuple of arrays, that would cost more than a move does."""
    cast(Any, compiled).targetoptions.update(_nrt=False, no_cfunc_wrapper=True)
    return compiled


def inner(compiled: KernelT) -> KernelT:
    """For a kernel that only kernels call, which saves compiling an entry from Python."""
    cast(Any, compiled).targetoptions.update(no_cpython_wrapper=True)
    return borrowing(compiled)


def inlined(compiled: KernelT) -> KernelT:
    """For a kernel that returns a view, which it could not do without counting references."""
    cast(Any, compiled).targetoptions.update(inline="always")
    return compiled


def vectorised(compiled: KernelT) -> KernelT:
    """For an inner kernel that may reorder its sums, on which no proof rests."""
    cast(Any, compiled).targetoptions.update(fastmath={"reassoc", "contract", "nsz", "nnan"})
    return inner(compiled)
