"""Reads and writes the authors' ``.rppdp`` files."""

import graphlib
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from optbench.files.tsplib import Section, read_tsplib
from optbench.problems.rppdp.types import Instance

SECTIONS = (
    "EDGE_WEIGHT_SECTION",
    "CLUSTERS_SETS_SECTION",
    "CLUSTERS_SETS_ORDERING",
    "HUBS_SECTION",
    "START_GROUP_SECTION",
    "DEST_GROUP_SECTION",
)


def read(path: Path) -> Instance:
    file = read_tsplib(path, SECTIONS)
    file.confirm_value("TYPE", "RPPDP")
    plan_count = file.count("PLANS_NUMBER", least=1)
    weights = file.weight_matrix()
    vertices = _VertexRoles(len(weights))
    clusters = _read_clusters(file.section("CLUSTERS_SETS_SECTION"), vertices)
    file.confirm_count("CLUSTERS_NUMBER", len(clusters))
    ordering = file.section("CLUSTERS_SETS_ORDERING")
    order = _read_order(ordering, clusters)
    hubs = _read_hubs(file.sections.get("HUBS_SECTION"), vertices)
    file.confirm_count("HUBS_NUMBER", len(hubs))
    start = _read_terminal(file.section("START_GROUP_SECTION"), clusters)
    finish = _read_terminal(file.section("DEST_GROUP_SECTION"), clusters)
    if start == finish:
        raise file.section("DEST_GROUP_SECTION").error("start and destination must differ")
    _require_span(ordering, order, clusters, start, finish)

    position = {cluster_id: at for at, cluster_id in enumerate(clusters)}
    return Instance(
        weights=weights,
        clusters=tuple(np.array(members, np.int64) for members in clusters.values()),
        cluster_ids=tuple(clusters),
        order=tuple((position[before], position[after]) for before, after in order),
        hubs=np.array([hub[0] for hub in hubs], np.int64),
        opening_costs=np.array([hub[1] for hub in hubs], np.float64),
        capacities=np.array([hub[2] for hub in hubs], np.int64),
        start=position[start],
        finish=position[finish],
        plan_count=plan_count,
    )


def write(instance: Instance, path: Path) -> None:
    ids = instance.cluster_ids
    successors: dict[int, list[int]] = {}
    for before, after in instance.order:
        successors.setdefault(ids[before], []).append(ids[after])
    hubs = zip(instance.hubs, instance.opening_costs, instance.capacities, strict=True)
    lines = [
        "NAME : optbench",  # not the file's: equal instances must have equal checksums
        "TYPE : RPPDP",
        f"DIMENSION : {instance.vertex_count}",
        f"CLUSTERS_NUMBER : {len(ids)}",
        f"HUBS_NUMBER : {len(instance.hubs)}",
        f"PLANS_NUMBER : {instance.plan_count}",
        "EDGE_WEIGHT_TYPE : EXPLICIT",
        "EDGE_WEIGHT_FORMAT : FULL_MATRIX",
        "EDGE_WEIGHT_SECTION",
        *(_row(row) for row in instance.weights.tolist()),
        "CLUSTERS_SETS_SECTION",
        *(_row([ids[at], *members, -1]) for at, members in enumerate(instance.clusters)),
        "CLUSTERS_SETS_ORDERING",
        *(_row([before, *after, -1]) for before, after in successors.items()),
        "HUBS_SECTION",
        *(_row([*hub, -1]) for hub in hubs),
        "START_GROUP_SECTION",
        str(ids[instance.start]),
        "DEST_GROUP_SECTION",
        str(ids[instance.finish]),
        "EOF",
    ]
    path.write_text("\n".join([*lines, ""]), encoding="utf-8")


def _row(values: Iterable[float]) -> str:
    return " ".join(repr(float(value)).removesuffix(".0") for value in values)


class _VertexRoles:
    """Gives each vertex to at most one cluster or hub."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._roles: dict[int, str] = {}

    def claim(self, vertex: int, role: str, section: Section, line: int) -> None:
        if not 0 <= vertex < self._count:
            raise section.error(f"vertex {vertex} is outside 0 to {self._count - 1}", line)
        if vertex in self._roles:
            raise section.error(f"vertex {vertex} is already {self._roles[vertex]}", line)
        self._roles[vertex] = role


def _read_clusters(section: Section, vertices: _VertexRoles) -> dict[int, list[int]]:
    clusters: dict[int, list[int]] = {}
    for line, (cluster_id, *members) in section.whole_lists():
        if cluster_id in clusters:
            raise section.error(f"cluster {cluster_id} appears twice", line)
        if not members:
            raise section.error(f"cluster {cluster_id} has no vertices", line)
        for vertex in members:
            vertices.claim(vertex, f"in cluster {cluster_id}", section, line)
        clusters[cluster_id] = members
    return clusters


def _read_order(section: Section, clusters: dict[int, list[int]]) -> dict[tuple[int, int], int]:
    """Each arc with its line."""
    arcs: dict[tuple[int, int], int] = {}
    sorter: graphlib.TopologicalSorter[int] = graphlib.TopologicalSorter()
    for line, (before, *successors) in section.whole_lists():
        for cluster_id in (before, *successors):
            if cluster_id not in clusters:
                raise section.error(f"there is no cluster {cluster_id}", line)
        for after in successors:
            if (before, after) in arcs:
                raise section.error(f"the arc {before} -> {after} appears twice", line)
            arcs[before, after] = line
            sorter.add(after, before)
    try:
        sorter.prepare()
    except graphlib.CycleError as error:
        cycle = error.args[1]
        cause = f"the order has a cycle: {' -> '.join(map(str, cycle))}"
        raise section.error(cause, arcs[cycle[0], cycle[1]]) from None
    return arcs


def _read_hubs(section: Section | None, vertices: _VertexRoles) -> list[tuple[int, float, int]]:
    hubs: list[tuple[int, float, int]] = []
    if section is None:
        return hubs
    for line, values in section.lists():
        if len(values) != 3 or min(values) < 0:
            raise section.error("expected 'vertex opening_cost capacity -1', none negative", line)
        vertex = section.whole(values[0], line)
        vertices.claim(vertex, "a hub", section, line)
        hubs.append((vertex, values[1], section.whole(values[2], line)))
    return hubs


def _read_terminal(section: Section, clusters: dict[int, list[int]]) -> int:
    cluster_id = section.single()
    line = section.line_of(0)
    if cluster_id not in clusters:
        raise section.error(f"there is no cluster {cluster_id}", line)
    if len(clusters[cluster_id]) != 1:
        raise section.error(f"cluster {cluster_id} must consist of one vertex", line)
    return cluster_id


def _require_span(
    section: Section,
    order: dict[tuple[int, int], int],
    clusters: dict[int, list[int]],
    start: int,
    finish: int,
) -> None:
    """s comes first and t last, and a plan shows each cluster's vertex in some route."""
    for (before, after), line in order.items():
        if after == start or before == finish:
            cause = f"the arc {before} -> {after} enters the start or leaves the destination"
            raise section.error(cause, line)
    for cluster_id in clusters.keys() - {end for arc in order for end in arc}:
        raise section.error(f"cluster {cluster_id} is in no arc of the order")
