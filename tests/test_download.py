import hashlib
import http.server
import io
import tarfile
import threading
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest

import optbench
from optbench import registry
from optbench.download import download
from optbench.library import Library
from tests.support import write

LIBRARY = Library(
    "toy",
    "for a test",
    "someone/toy",
    "c" * 40,
    {"a.txt": hashlib.sha256(b"alpha").hexdigest(), "b.txt": None},
    ".txt",
)
MEMBERS = {"top/right/a.txt": b"alpha", "top/wrong folder/b.txt": b"beta", "top/other": b""}


@pytest.fixture
def publish(tmp_path, monkeypatch):
    """Puts an archive on a server on loopback, and returns its path."""
    handler = partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path / "served")
    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setenv("OPTBENCH_MIRROR", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setenv("OPTBENCH_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    def publish(library, members, commit=None):
        path = tmp_path / "served" / library.repository / "archive" / f"{library.commit}.tar.gz"
        path.parent.mkdir(parents=True, exist_ok=True)
        headers = {"comment": commit or library.commit}
        with tarfile.open(path, "w:gz", pax_headers=headers, compresslevel=1) as archive:
            for name, content in members.items():
                member = tarfile.TarInfo(name)
                member.size = len(content)
                archive.addfile(member, io.BytesIO(content))
        return path

    yield publish
    server.shutdown()
    server.server_close()


def test_files_are_found_by_name_and_fetched_once(publish):
    archive = publish(LIBRARY, MEMBERS)
    folder = download(LIBRARY)
    assert {p.name: p.read_text() for p in folder.iterdir()} == {"a.txt": "alpha", "b.txt": "beta"}
    archive.unlink()
    assert download(LIBRARY) == folder
    assert LIBRARY.locate("a.txt") == folder / "a.txt"


def test_a_path_cannot_leave_the_cache(publish, tmp_path):
    publish(LIBRARY, {"../../../a.txt": b"alpha", f"{tmp_path}/b.txt": b"beta"})
    folder = download(LIBRARY)
    assert {path.parent for path in tmp_path.rglob("?.txt")} == {folder}


@pytest.mark.parametrize(
    "flaw", ["wrong checksum", "lacks b.txt", "not the pinned", "ended before", "404"]
)
def test_a_flawed_download_leaves_nothing(publish, flaw):
    members = {
        "wrong checksum": MEMBERS | {"top/right/a.txt": b"altered"},
        "lacks b.txt": {"a.txt": b"alpha"},
    }.get(flaw, MEMBERS)
    archive = publish(LIBRARY, members, "d" * 40 if flaw == "not the pinned" else None)
    if flaw == "ended before":
        archive.write_bytes(archive.read_bytes()[:-6])
    with pytest.raises(optbench.FetchError, match=flaw):
        download(replace(LIBRARY, repository="no/such") if flaw == "404" else LIBRARY)
    assert not [path for path in Path("cache").rglob("*") if path.is_file()]


def test_the_authors_library_is_fetched(publish, data):
    library = registry.library("rppdp")
    members = {
        f"top/instances/capacity q=1/{name}": (data / "rppdp" / name).read_bytes()
        if pinned
        else b""
        for name, pinned in library.files.items()
    }
    publish(library, members)
    assert len(list(optbench.fetch("rppdp").iterdir())) == 1320


def test_a_study_fetches_the_library_that_it_lacks(publish, data, monkeypatch):
    library = registry.library("pcgtsplib")
    publish(library, {f"top/{n}": (data / "pcgtsplib" / n).read_bytes() for n in library.files})
    monkeypatch.delenv("OPTBENCH_DATA")
    study = "problem: rppdp\ninstances: {generator: pcgtsp, library: pcgtsplib, match: ESC07}"
    report = optbench.run(write("adapted.yaml", study))
    written = report.stat().st_mtime_ns
    assert "1 optimal" in report.read_text()
    assert optbench.run("adapted.yaml").stat().st_mtime_ns == written
