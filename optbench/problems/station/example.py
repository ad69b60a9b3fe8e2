"""The station of the paper's figures 1 and 2, recovered from the routes in its text."""

from optbench.problems.station.types import Port, Station

_LINKS = """
a1.2-b1.1 b1.2-c1.1 c1.2-b3.1 b3.2-c2.2 c2.1-b2.1 b2.2-a2.1 c1.3-c3.2 b5.2-c3.3
c3.1-c5.1 c5.2-b4.1 c5.3-b7.1 b4.2-c6.2 b7.2-c6.3 c6.1-c4.1 c4.2-c2.3 c4.3-b6.1
"""
_PORTS = [Port(name[:2], int(name[3])) for name in _LINKS.replace("-", " ").split()]

PAPER_STATION = Station(
    blocks=("a1", "a2", *(f"b{number}" for number in range(1, 8))),
    switches=tuple(f"c{number}" for number in range(1, 7)),
    links=tuple(zip(_PORTS[::2], _PORTS[1::2], strict=True)),
)
