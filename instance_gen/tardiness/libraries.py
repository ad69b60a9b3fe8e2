"""OR-Library's instances of weighted tardiness. Each of its three files holds 125."""

from pathlib import Path

from optbench.libraries.library import Library, read_checksums

_PER_FILE = 125


def _tables(text: str) -> list[str]:
    """Each instance lists its lengths, then its weights, then its due dates."""
    numbers = text.split()
    jobs = len(numbers) // (3 * _PER_FILE)
    lists = [numbers[at : at + jobs] for at in range(0, len(numbers), jobs)]
    return [
        "release,processing,weight,due\n"
        + "".join(f"0,{','.join(job)}\n" for job in zip(*lists[at : at + 3], strict=True))
        for at in range(0, len(lists), 3)
    ]


LIBRARIES = [
    Library(
        name="orlib-wt",
        summary="375 instances of 40 to 100 jobs by Crauwels, Potts and Van Wassenhove",
        repository="sepear/AntColony",
        commit="fcb161bbef556c5f95c8ba9f0453d0994af63509",
        files=read_checksums(Path(__file__).with_name("orlib-wt.sha256")),
        suffix=".csv",
        best_known=Path(__file__).with_name("orlib-wt.solu"),
        parts={
            f"wt{jobs}.txt": [f"wt{jobs}-{number:03}.csv" for number in range(1, _PER_FILE + 1)]
            for jobs in (40, 50, 100)
        },
        split=_tables,
    )
]
