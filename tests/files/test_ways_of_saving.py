"""Every reader gives the clean file's result, or a message that names the cause."""

import csv
import datetime
import io
import json
import re
import shlex
import unicodedata
from pathlib import Path

import openpyxl
import pytest

import optbench
from optbench import InputError
from optbench.cli import main
from optbench.errors import InvalidSolutionError
from optbench.files.tsplib import read_tsplib
from optbench.study.plan import plan_study
from tests.files.samples import GTFS, JOBS, SAMPLES, STUDY, TRAINS, as_workbook, as_zip
from tests.support import command, write
from tests.test_docs import blocks

ENCODED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "empty lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
}


def warnings_in(caplog):
    """All but the fleets of a timetable and the name of a code page, which are always given."""
    usual = "^optbench: Timetable of|so it is read as Windows-125[12]"
    return [text for text in caplog.messages if not re.search(usual, text)]


def european(text):
    return text.replace(",", ";").replace(".", ",")


def with_header(change):
    return lambda text: re.sub(".*", lambda line: change(line[0]), text, count=1).encode()


TABULATED = {
    "semicolons": lambda text: european(text).encode(),
    "Windows-1251": lambda text: european("Данные за май\n" + text).encode("cp1251"),
    "Windows-1252": lambda text: european("Données de février\n" + text).encode("cp1252"),
    "tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "title": lambda text: ('"Plan, as of\nMay"\n,,\n' + text).encode(),
    "declared delimiter": lambda text: ("sep=;\n" + european(text)).encode(),
    "capitals": with_header(lambda line: line.upper().replace("_", " ")),
}
TABLES = [
    (name, file)
    for name, sample in SAMPLES.items()
    for file in sample.files
    if file.endswith(".csv") or (name == "gtfs" and file.endswith(".txt"))
]
YAML = [(name, file) for name, s in SAMPLES.items() for file in s.files if file.endswith(".yaml")]


def read_edited(name, file, *edits):
    text = SAMPLES[name].files[file]
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return SAMPLES[name].read("case", {file: text.encode()})


@pytest.mark.parametrize("name", SAMPLES)
def test_encodings_line_ends_and_paths(name, caplog):
    sample = SAMPLES[name]
    clean = sample.read("clean")
    for way, save in ENCODED.items():
        changed = {file: save(text) for file, text in sample.files.items()}
        assert sample.read(f"Мои данные/{way}", changed) == clean, way
    if len(sample.files) > 1:
        capitals = {file.upper(): text.encode() for file, text in sample.files.items()}
        assert sample.read("capitals", dict.fromkeys(sample.files) | capitals) == clean
    assert not warnings_in(caplog)


@pytest.mark.parametrize(("name", "file"), TABLES)
def test_tables(name, file, caplog):
    sample = SAMPLES[name]
    clean, text = sample.read("clean"), sample.files[file]
    for way, save in TABULATED.items():
        assert sample.read(way, {file: save(text)}) == clean, way
    if file.endswith(".csv"):
        book = {file: None, file.replace(".csv", ".xlsx"): as_workbook("A title\n\n" + text)}
        assert sample.read("book", book) == clean
    assert not warnings_in(caplog)


KEYS = (
    "durations|rates|volume|nodes|type|after|budget|charger_types|depot_km|horizon|max_legs|time_a"
    "|criterion|links|from|weight|depots|lat|problem|instances|generator|clusters|limits|time|gap"
)


@pytest.mark.parametrize(("name", "file"), YAML)
def test_yaml(name, file):
    sample = SAMPLES[name]
    clean, text = sample.read("clean"), sample.files[file]
    ways = [
        re.sub(rf"\b({KEYS}):", lambda key: key[0].title().replace("_", " "), text),
        re.sub(r"(?m)(: \d+)\.(\d+)$", r"\1,\2", text),
        re.sub(r"(?m)(: \d{1,3})(\d{3})$", r"\1 \2", text),
        re.sub(r"(?m)(?<=: )(op|max-lateness)$", lambda word: word[0].upper(), text),
        re.sub(r"(?m)^ +", lambda indent: "\xa0" * len(indent[0]), text).replace(": ", ":\xa0"),
    ]
    for at, way in enumerate(ways):
        assert sample.read("case", {file: way.encode()}) == clean, at
    assert sample.read("case", {file: f"# Данные за май\n{text}".encode("cp1251")}) == clean


@pytest.mark.slow
def test_the_example_of_the_manual():
    write("products.csv", blocks("docs/guide/own-data.md", "csv")[0])
    lines = blocks("docs/guide/own-data.md", "sh")[0].splitlines()
    assert [main(shlex.split(line)[1:]) for line in lines] == [0, 0]
    order = Path("order/order.csv").read_text()
    assert "Flour" in order and "Sugar" in order and Path("example/cargo.csv").exists()


def test_the_names_in_a_study_in_any_letter_case():
    edits = "rppdp", "RPPDP", "scip", "SCIP", "a1", "A1", "exact", "Exact", "random", "Random"
    assert read_edited("study", "mine.yaml", *edits) == SAMPLES["study"].read("clean")


def test_an_override_replaces_a_key_in_another_letter_case():
    study = write("mine.yaml", STUDY.replace("limits", "Limits").replace("time", "TIME"))
    limits = plan_study(study, {"limits": {"time": 3}}).runs[0].request.limits
    assert (limits.time, limits.memory) == (3, 2048)


def test_patterns_with_backslashes_skip_the_lock_file_of_an_open_workbook():
    for name in ("jobs.xlsx", "~$jobs.xlsx"):
        write(f"~data/{name}", "")
    study = write("mine.yaml", "problem: region\ninstances: {files: '~data\\*.xlsx'}")
    assert [run.case for run in plan_study(study, {}).runs] == ["jobs"]


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        (("limits:", "Limits:", "7.5", "soon"), "line 14: limits.time.*unknown feature 'soon'"),
        (("7.5", "1,200"), "line 14: .*thousands separator"),
        (("0.25", "1,250"), "line 10: .*thousands separator"),
        (("\n  time: 7.5\n  memory: 2048", " {time: 7,5}"), "line 13: .*write 7.5 for 7,5"),
        (("  memory", "  Time"), "line 15: .*did you mean 'time'"),
        (("Two small plants", '"C:\\Users"'), "line 1: .*hexdecimal number"),
        (("Two small plants", "Plants: two"), "line 1: .*mapping values are not allowed"),
        (("Two small", "Two\x1b"), "line 1: .*control characters"),
    ],
)
def test_ambiguous_yaml(edits, message):
    with pytest.raises(InputError, match=message):
        read_edited("study", "mine.yaml", *edits)


@pytest.mark.parametrize(
    "edits",
    [
        ("NAME", "Завод № 1\nNAME"),
        ("TYPE : RPPDP", "type=rppdp (two plans)"),
        ("DIMENSION : 8", "Dimension\t8  # with the hubs"),
        ("PLANS_NUMBER", "Plans number", "FULL_MATRIX", "Full matrix"),
        ("EDGE_WEIGHT_SECTION", "Edge Weight Section:\n8"),
        ("30.5", "30,5", " 9 ", ";9;"),
        (" -1\n1 2 -1", ", \N{MINUS SIGN}1 1, 2, -1"),
        ("EOF", "DISPLAY_DATA_SECTION\n0 1.5 2\nEOF\nBest known cost 20"),
    ],
)
def test_loose_tsplib(edits):
    assert read_edited("rppdp", "plant.rppdp", *edits) == SAMPLES["rppdp"].read("clean")


@pytest.mark.parametrize(
    ("layouts", "numbers"),
    [
        ("UPPER_ROW LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_triangles(layouts, numbers):
    for layout in layouts.split():
        text = f"DIMENSION: 4\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}"
        weights = read_tsplib(write("t.tsp", text), ["EDGE_WEIGHT_SECTION"]).weight_matrix()
        assert weights.tolist() == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


def first_job(name, encoding):
    content = JOBS.replace("Cast", name).encode(encoding)
    return SAMPLES["tardiness"].read("case", {"jobs.csv": content})["ids"][0]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("上海", "gbk"),
        ("北京南站", "gbk"),
        ("臺北車站", "big5"),
        ("서울역", "cp949"),
        ("東京駅", "cp932"),
        ("とうきょう", "euc_jp"),
        ("Тверь", "koi8_r"),
        ("Тверь", "cp866"),
        ("Łódź", "cp1250"),
        ("Б2", "cp1251"),
    ],
)
def test_another_code_page_is_never_garbled_in_silence(name, encoding, caplog):
    try:
        first_job(name, encoding)
        message = caplog.text
    except InputError as error:
        message = str(error)
    assert re.search("save it as UTF-8", message)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Орёл-Южный № 2, ООО «ГазСнаб»", "cp1251"),
        ("Київ, Одеса, Полтава", "cp1251"),
        ("Größe 5 m² à l’été – São João", "cp1252"),
    ],
)
def test_the_two_code_pages_are_read_and_named(name, encoding, caplog):
    assert first_job(f'"{name}"', encoding) == name
    assert f"read as Windows-{encoding[2:]}" in caplog.text


@pytest.mark.slow
def test_a_warning_reaches_the_user_and_leaves_the_record_alone():
    Path("jobs.csv").write_bytes(JOBS.replace("Cast", "上海").encode("gbk"))
    done = command("solve", "tardiness", "jobs.csv", "--json")
    assert "optbench: warning: jobs.csv: it is not UTF-8" in done.stderr
    assert json.loads(done.stdout)["status"] == "optimal"


def test_accents_typed_in_two_ways_make_one_name():
    split = unicodedata.normalize("NFD", "Côte")
    edits = "North,Aden", f"{split},Aden", "North", "Côte"
    assert read_edited("pricing-pairs", "costs.csv", *edits)["site_names"][0] == "Côte"
    assert first_job(split, "utf-8") == split


@pytest.mark.parametrize(
    ("name", "file", "old", "new", "message"),
    [
        ("tardiness", "jobs.csv", "Pack", "Total", "line 4: 'Total' looks like a total"),
        ("gtfs", "trips.txt", "day,back", "Day,back", "line 3: .*not in a calendar"),
        ("gtfs", "frequencies.txt", "out", "Out", "line 2: trip_id: 'Out' is not in trips.txt"),
    ],
)
def test_a_likely_slip_is_refused(name, file, old, new, message):
    with pytest.raises(InputError, match=message):
        read_edited(name, file, old, new)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (JOBS.replace("sing", "sing,note").replace("2,5", '2,5,"new'), "line 2: .*never closed"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0", r"\.xls workbook"),
        (as_zip({"content.xml": ""}), "not a readable xlsx"),
    ],
    ids=range(3),
)
def test_unreadable_tables(content, message):
    content = content.encode() if isinstance(content, str) else content
    with pytest.raises(InputError, match=message):
        SAMPLES["tardiness"].read("case", {"jobs.csv": content})


def test_a_workbook_holds_times_after_midnight_as_durations():
    text, book = TRAINS.replace("1260", "24:30").replace("3.5", "3.5 min"), openpyxl.Workbook()
    for cells in csv.reader(io.StringIO(text)):
        book.active.append([datetime.timedelta(hours=24.5) if ":" in c else c for c in cells])
    book.save(content := io.BytesIO())
    found = SAMPLES["siding"].read("book", {"trains.csv": content.getvalue()})
    in_minutes = read_edited("siding", "trains.csv", "1260", "1470")
    assert found.pop("clock") != in_minutes.pop("clock") and found == in_minutes


def test_a_feed_names_the_line_below_a_title():
    text = "Stops\n\n" + GTFS["stops.txt"].replace("50.09", "north")
    with pytest.raises(InputError, match="line 6: stop_lat"):
        SAMPLES["gtfs"].read("case", {"stops.txt": text.encode()})


@pytest.mark.parametrize("name", ["rppdp", "conveyor", "aggregation", "inventory", "region"])
def test_solutions(name):
    sample = SAMPLES[name]
    path, text = sample.save("case"), json.dumps(sample.solution, indent=1)
    with_points = re.sub(r"(?m)( \d+)(,?)$", r"\1.0\2", text)
    for content in [with_points.encode(), *(save(text) for save in ENCODED.values())]:
        Path("s.json").write_bytes(content)
        assert optbench.check(name, path, "s.json") == optbench.check(name, path, sample.solution)
    with pytest.raises(InvalidSolutionError, match="integer"):
        optbench.check(name, path, write("s.json", with_points.replace(".0", ".5")))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"order": [1, 3, 2,\n]}', "line [12]: not valid JSON"),
        ('// best\n{"order": [1, 3, 2]}', "line 1: not valid JSON"),
        ('{"order": [1, 2, 3], "order": [1, 3, 2]}', "'order' appears twice"),
    ],
)
def test_ambiguous_solutions(text, message):
    with pytest.raises(InputError, match=message):
        optbench.check("region", SAMPLES["region"].save("case"), write("s.json", text))
