import json

import pytest
import yaml
from jsonschema import Draft7Validator

from optbench.cli import main
from optbench.study.json_schema import study_schema
from optbench.study.loading import ready_made_studies

VALIDATOR = Draft7Validator(json.loads(study_schema()))


@pytest.mark.parametrize("study", ready_made_studies().values(), ids=lambda path: path.stem)
def test_a_ready_made_study_fits(study):
    VALIDATOR.validate(yaml.safe_load(study.read_text()))


@pytest.mark.parametrize(
    ("text", "fits"),
    [
        ("{problem: rppdp, instances: {files: a}, algorithms: exact, seeds: 1}", True),
        ("{algorithms: [lp, {name: a1, limits: {time: [1, 2]}}], name: 2026}", True),
        ("{seed: 1}", False),
        ("{limits: {time: -1}}", False),
        ("{algorithms: [{parameters: {}}]}", False),
    ],
)
def test_short_forms_fit_and_mistakes_do_not(text, fits):
    assert VALIDATOR.is_valid(yaml.safe_load(text)) is fits


def test_the_command_prints_a_schema_that_offers_names(capsys):
    assert main(["schema"]) == 0
    schema = json.loads(capsys.readouterr().out)
    Draft7Validator.check_schema(schema)
    assert "tardiness" in schema["properties"]["problem"]["anyOf"][0]["examples"]
