"""The paper's three examples."""

from pathlib import Path

from pydantic import Field

from optbench.generator import Generator, SeededParameters
from optbench.problems.region import file_format
from optbench.problems.region.types import Instance, Settings


class ExampleParameters(SeededParameters):
    number: int = Field(1, ge=1, le=3)
    """The example's number in the paper; 2 and 3 come with their reduced intervals."""


def build(parameters: ExampleParameters) -> Instance:
    printed = Path(file_format.__file__).parent / "printed"
    return file_format.read(printed / f"example{parameters.number}.csv", Settings())


GENERATOR = Generator(build, "an example of the paper; the seed has no effect", ExampleParameters)
