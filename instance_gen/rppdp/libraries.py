"""The authors' library, and PCGTSPLIB, from which they derived it."""

from pathlib import Path

from optbench.libraries.library import Library, read_checksums

LIBRARIES = [
    Library(
        name="rppdp",
        summary="1,320 RPPDP instances (549 MB) by Ogorodnikov, Khachay and co-authors",
        repository="yogorodnikov/RPPDP-instances",
        commit="66aa7b2795bcbd09732b2fa8cff1cbe50a33d2a3",
        files=read_checksums(Path(__file__).with_name("rppdp.sha256")),
        suffix=".rppdp",
    ),
    Library(
        name="pcgtsplib",
        summary="33 PCGTSP graphs by Ekstedt and Salman (Apache 2.0), for the generator pcgtsp",
        repository="AndreiKud/PCGLNS",
        commit="bc09d9d521587c817005b6df84ad9b9fe10ba068",
        files=read_checksums(Path(__file__).with_name("pcgtsplib.sha256")),
        suffix=".pcgtsp",
    ),
]
