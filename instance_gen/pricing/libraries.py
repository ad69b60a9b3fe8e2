"""The FLPr instances of the Sobolev Institute's library "Discrete Location Problems"."""

from pathlib import Path

from optbench.libraries.library import Library, read_checksums

LIBRARIES = [
    Library(
        name="flpr",
        summary="20 facility location and pricing instances of the Sobolev Institute",
        repository="m-arnao-molina/SCA-QL-SARSA",
        commit="5cd2ef21959027da3ed78fd2577d1a4459180eaf",
        files=read_checksums(Path(__file__).with_name("flpr.sha256")),
        suffix=".txt",
    )
]
