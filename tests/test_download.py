import gzip
import hashlib
import http.server
import io
import os
import resource
import tarfile
import threading
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest

import optbench
from optbench import registry
from optbench.libraries.download import download
from optbench.libraries.library import Library
from tests.support import command, write

LIBRARY = Library(
    "toy",
    "for a test",
    "someone/toy",
    "c" * 40,
    {"a.txt": hashlib.sha256(b"alpha").hexdigest(), "b.txt": None},
    ".txt",
)
MEMBERS = {"top/right/a.txt": b"alpha", "top/wrong folder/b.txt": b"beta", "top/other": b""}


class Handler(http.server.SimpleHTTPRequestHandler):
    def do_GET(self):
        """The server's ``mishaps`` befall one request each."""
        self.mishap = self.server.mishaps.pop(0) if self.server.mishaps else None
        if isinstance(self.mishap, int):
            self.send_error(self.mishap)
        elif self.mishap != "no answer":
            super().do_GET()

    def copyfile(self, source, target):
        """Under /unsteady, the connection ends half-way through what was announced."""
        content = source.read()
        is_cut = "/unsteady/" in self.path or self.mishap == "cut"
        target.write(content[: len(content) // 2] if is_cut else content)


@pytest.fixture
def publish(tmp_path, monkeypatch, empty_cache):
    """Puts an archive on a server on loopback, and returns its path."""
    handler = partial(Handler, directory=tmp_path / "served")
    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler)
    server.mishaps = []
    monkeypatch.setattr("time.sleep", lambda seconds: None)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setenv("OPTBENCH_MIRROR", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    def publish(library, members, commit=None):
        path = tmp_path / "served" / library.repository / "archive" / f"{library.commit}.tar.gz"
        path.parent.mkdir(parents=True, exist_ok=True)
        headers = {"comment": commit or library.commit}
        with tarfile.open(path, "w:gz", pax_headers=headers, compresslevel=1) as archive:
            for name, content in members.items():
                member = tarfile.TarInfo(name)
                if isinstance(content, tuple):
                    member.type, member.linkname = content
                    content = b""
                member.size = len(content)
                archive.addfile(member, io.BytesIO(content))
        return path

    publish.mishaps = server.mishaps
    yield publish
    server.shutdown()
    server.server_close()


def cached_files():
    return [path for path in Path("cache").rglob("*") if path.is_file()]


def test_files_are_found_by_name_and_fetched_once(publish):
    archive = publish(LIBRARY, MEMBERS)
    folder = download(LIBRARY)
    assert {p.name: p.read_text() for p in folder.iterdir()} == {"a.txt": "alpha", "b.txt": "beta"}
    archive.unlink()
    assert download(LIBRARY) == folder
    assert LIBRARY.locate("a.txt") == folder / "a.txt"


def test_a_mirror_may_be_a_folder(publish, tmp_path, monkeypatch):
    publish(LIBRARY, MEMBERS)
    monkeypatch.setenv("OPTBENCH_MIRROR", (tmp_path / "served").as_uri())
    assert (download(LIBRARY) / "a.txt").read_text() == "alpha"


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
    assert not cached_files()


@pytest.mark.parametrize("kind", [tarfile.SYMTYPE, tarfile.LNKTYPE])
def test_a_link_in_the_archive_leads_nowhere(publish, tmp_path, kind):
    outside = write("outside/b.txt", "precious").absolute()
    links = {"top/b.txt": (kind, str(outside)), "top/up": (kind, str(outside.parent))}
    publish(LIBRARY, links | {"top/up/b.txt": b"beta", "a.txt": b"alpha"})
    assert (download(LIBRARY) / "b.txt").read_text() == "beta"
    assert outside.read_text() == "precious"


@pytest.mark.parametrize("flaw", ["dropped connection", "flipped bit", "login page", "huge file"])
def test_a_download_spoilt_on_the_way_leaves_nothing_and_can_be_repeated(
    publish, flaw, monkeypatch
):
    members = MEMBERS | {"top/wrong folder/b.txt": os.urandom(50_000)}
    library = replace(LIBRARY, repository="unsteady/toy") if "dropped" in flaw else LIBRARY
    archive = publish(library, members)
    content = bytearray(archive.read_bytes())
    content[len(content) // 2] ^= flaw == "flipped bit"
    archive.write_bytes(b"<html>Sign in</html>" if flaw == "login page" else content)
    with monkeypatch.context() as patch, pytest.raises(optbench.FetchError, match="toy"):
        if flaw == "huge file":
            patch.setattr("optbench.libraries.download.LARGEST_FILE_BYTES", 49_999)
        download(library)
    assert not cached_files()
    publish(LIBRARY, members)
    assert (download(LIBRARY) / "b.txt").read_bytes() == members["top/wrong folder/b.txt"]


def test_a_broken_download_is_tried_again(publish):
    unpinned = os.urandom(500_000)
    publish(LIBRARY, MEMBERS | {"top/wrong folder/b.txt": unpinned})
    publish.mishaps += [503, "no answer", "cut"]
    assert (download(LIBRARY) / "b.txt").read_bytes() == unpinned
    assert not publish.mishaps


@pytest.mark.parametrize("status", [503, 404])
def test_attempts_end(publish, status):
    publish(LIBRARY, MEMBERS)
    publish.mishaps += [status] * 10
    with pytest.raises(optbench.FetchError, match=str(status)):
        download(LIBRARY)
    assert len(publish.mishaps) == 10 - 4


def test_every_file_of_every_repository_is_pinned():
    libraries = {name: each for name, each in registry.libraries().items() if not each.site}
    assert all(len(value) == 64 for each in libraries.values() for value in each.files.values())
    assert len(libraries["rppdp"].files) == 1320


def test_a_disk_that_fills_up_is_named_and_left_clean(publish, monkeypatch):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    library = registry.library("pcgtsplib")
    publish(library, dict.fromkeys(library.files, bytes(100_000)))
    no_room = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (50_000, 50_000))
    done = command("fetch", "pcgtsplib", preexec_fn=no_room)
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert "File too large" in done.stderr and "OPTBENCH_CACHE" in done.stderr
    assert not cached_files()


@pytest.mark.slow
@pytest.mark.parametrize("name", ["rppdp", "miplib3", "netlib"])
def test_the_published_files_have_the_pinned_checksums(publish, data, name):
    library = registry.library(name)
    at_hand = {file: pin for file, pin in library.files.items() if (data / name / file).exists()}
    library = replace(library, files=at_hand)
    publish(library, {f"top/a folder/{n}": (data / name / n).read_bytes() for n in at_hand})
    assert len(list(download(library).iterdir())) == len(at_hand) >= 65


@pytest.mark.slow
def test_a_study_fetches_the_library_that_it_lacks(publish, data, monkeypatch):
    library = registry.library("pcgtsplib")
    publish(library, {f"top/{n}": (data / "pcgtsplib" / n).read_bytes() for n in library.files})
    monkeypatch.delenv("OPTBENCH_DATA")
    study = "problem: rppdp\ninstances: {generator: pcgtsp, library: pcgtsplib, match: ESC07}"
    report = optbench.run(write("adapted.yaml", study))
    written = report.stat().st_mtime_ns
    assert "1 optimal" in report.read_text()
    assert optbench.run("adapted.yaml").stat().st_mtime_ns == written


@pytest.mark.slow
def test_a_study_fetches_only_its_own_files_of_miplib2017(publish, tmp_path):
    library = registry.library("miplib2017")
    assert len(library.files) == 240
    served = tmp_path / "served/WebData/instances"
    served.mkdir(parents=True)
    model = gzip.compress(b"min\n x\nst\n c: x >= 11\nend\n")
    (served / "pk1.mps.gz").write_bytes(model)
    (served / "mas76.mps.gz").write_bytes(model[:-5])
    Path("s.yaml").write_text("problem: mip\ninstances: {library: miplib2017, match: pk1}")
    assert "pk1" in optbench.run("s.yaml").read_text()
    assert [path.name for path in library.cache_folder.iterdir()] == ["pk1.mps.gz"]
    assert '"value":11' in Path("results/s/runs.csv").read_text().replace('""', '"').replace(
        " ", ""
    )
    for name in ("mas76.mps.gz", "mas74.mps.gz"):
        with pytest.raises(optbench.FetchError, match=name):
            download(library, [name])


def test_a_file_of_several_instances_is_split_and_a_damaged_part_written_again(publish):
    parts = {"a.txt": ["first.csv", "second.csv"]}
    library = replace(LIBRARY, suffix=".csv", parts=parts, split=lambda text: text.split("p"))
    assert list(library.instance_files()) == ["first", "second"]
    assert not library.locate("second.csv").exists()
    publish(library, MEMBERS)
    part = download(library) / "second.csv"
    assert part.read_text() == "ha"
    part.write_text("damaged")
    assert library.locate("second.csv").read_text() == "ha"
