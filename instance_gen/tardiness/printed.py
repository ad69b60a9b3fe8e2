"""The instances printed in the paper."""

from pydantic import Field

from optbench.generator import Generator, SeededParameters
from optbench.problems.tardiness.printed_cases import printed_cases
from optbench.problems.tardiness.types import Instance


class PrintedParameters(SeededParameters):
    case: int = Field(1, ge=1, le=31)
    """A row of the paper's table, or 31 for the example in its text. The seed has no effect."""


def build(parameters: PrintedParameters) -> Instance:
    return printed_cases()[parameters.case].instance


GENERATOR = Generator(build, "the instances printed in the paper", PrintedParameters)
