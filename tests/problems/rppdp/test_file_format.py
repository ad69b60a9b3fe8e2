import random

import numpy as np
import pytest

from optbench import InputError
from optbench.problems.rppdp.file_format import read, write
from tests.problems.rppdp.examples import DIAMOND


def content(instance):
    return {key: np.asarray(value, object).tolist() for key, value in vars(instance).items()} | {
        "clusters": [cluster.tolist() for cluster in instance.clusters]
    }


def test_writing_then_reading_changes_nothing(diamond, tmp_path):
    diamond.write_text(DIAMOND.replace(" 20 30 ", " 20.125 0.1 "))
    write(read(diamond), tmp_path / "copy")
    assert content(read(tmp_path / "copy")) == content(read(diamond))


@pytest.mark.parametrize(
    "saved",
    [
        DIAMOND.encode("utf-8-sig"),
        DIAMOND.encode("utf-16"),
        DIAMOND.encode("utf-16-le"),
        DIAMOND.replace("diamond", "Ромб").encode("cp1251"),
        DIAMOND.replace("\n", "\r\n").encode(),
        DIAMOND.replace("\n", " \n\n").encode(),
        DIAMOND.replace(" ", "\t").encode(),
        DIAMOND.lower().encode(),
        DIAMOND.replace(" : ", ":").replace("SECTION\n", "SECTION:\n").encode(),
        DIAMOND.replace(" : ", " ").encode(),
        DIAMOND.replace(" -1\n", "\n-1\n").removesuffix("\nEOF\n").encode(),
        DIAMOND.replace("SECTION\n0\n", "SECTION 0\n").encode(),
    ],
    ids=range(12),
)
def test_files_as_people_save_them(diamond, tmp_path, saved):
    (tmp_path / "saved").write_bytes(saved)
    assert content(read(tmp_path / "saved")) == content(read(diamond))


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("TYPE : RPPDP", "TYPE : TSP", 2, "TYPE must be RPPDP"),
        ("DIMENSION : 8", "DIMENSION : 1000000000", 10, "matrix needs"),
        ("PLANS_NUMBER : 2", "PLANS_NUMBER : 0", 6, "at least 1"),
        ("HUBS_NUMBER : 2", "HUBS_NUMBER : 3", 5, "lists 2"),
        (" 20 30 ", " 20 x ", 11, "'x' is not a number"),
        (" 20 30 ", " 20 nan ", 11, "not a number"),
        (" 20 30 ", " 20 -3 ", 11, "negative"),
        (" 20 30 ", " 20 ", 11, "found 63"),
        ("2 3 4 -1", "2 3 9 -1", 21, "outside 0 to 7"),
        ("2 3 4 -1", "2 3 2 -1", 21, "already in cluster 1"),
        ("2 3 -1\nHUBS", "2 3 1 -1\nHUBS", (25, 26), "cycle"),
        ("2 3 -1\nHUBS", "2 7 -1\nHUBS", 26, "no cluster 7"),
        ("2 3 -1\nHUBS", "HUBS", 23, "in no arc"),
        ("6 3 1 -1", "6 3 -1", 28, "opening_cost capacity"),
        ("7 5 2 -1", "7 5 2", 29, "does not end with -1"),
        ("HUBS_SECTION", "HUB_SECTION", 27, "did you mean 'HUBS_SECTION'"),
        ("START_GROUP_SECTION\n0", "START_GROUP_SECTION\n1", 31, "one vertex"),
        ("DEST_GROUP_SECTION\n3\n", "", 32, "without DEST_GROUP_SECTION"),
    ],
)
def test_a_flaw_gets_file_line_and_cause(diamond, old, new, line, cause):
    diamond.write_text(DIAMOND.replace(old, new))
    with pytest.raises(InputError, match=cause) as refusal:
        read(diamond)
    assert refusal.value.file == diamond
    assert refusal.value.line in np.atleast_1d(line)


def test_mutated_files_give_an_instance_or_a_located_error(diamond):
    rng = random.Random(0)
    refused = 0
    for _ in range(600):
        words = DIAMOND.replace("\n", " \n ").split(" ")
        words[rng.randrange(len(words))] = rng.choice(
            ["", "-1", "0", "3", "1e400", "2.5", "é", ":"]
        )
        diamond.write_text(" ".join(words))
        try:
            read(diamond)
        except InputError as error:
            assert error.line is not None
            refused += 1
    assert 100 < refused < 600
