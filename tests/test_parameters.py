import pytest

from optbench.errors import unknown_name
from optbench.parameters import Parameters, resolve


class Choices(Parameters):
    tag: str = ""
    limit: float | None = 1.0


@pytest.mark.parametrize("tag", ["", "null", "~"])
def test_a_text_survives_being_stored_and_resolved_again(tag):
    stored = resolve(Choices, {"tag": tag, "limit": tag}).model_dump(mode="json")
    assert resolve(Choices, stored) == Choices(tag=tag, limit=None)


@pytest.mark.parametrize(
    ("typed", "guess"), [("gpa", "gap"), ("iter", "iterations"), ("xyz", None)]
)
def test_only_a_near_name_is_offered(typed, guess):
    complaint = unknown_name("parameter", typed, ["gap", "iterations"])
    assert f"did you mean '{guess}'" in complaint if guess else "did you mean" not in complaint
    assert "valid: gap, iterations" in complaint
