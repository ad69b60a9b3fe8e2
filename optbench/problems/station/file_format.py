"""The YAML file of a station and its requests."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, field_validator

from optbench.errors import InvalidSolutionError, unknown_name
from optbench.files.structured import Location, read_yaml, write_yaml
from optbench.problems.station.checker import TrackPlan
from optbench.problems.station.times import convert_times
from optbench.problems.station.types import (
    Instance,
    Port,
    Request,
    Route,
    Station,
    port_names,
    route_from,
)

LIGHTEST, HEAVIEST = 1e-15, 1e15
Name = Annotated[str, Field(min_length=1)]
Duration = Annotated[float, Field(ge=0, le=1e12)]
Coordinate = Annotated[float, Field(ge=-1e12, le=1e12)]


class _Entries(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, str_strip_whitespace=True)


class _RequestEntry(_Entries):
    id: Name | None = None
    origin: Name = Field(alias="from")
    destination: Name = Field(alias="to")
    weight: float = Field(1.0, ge=LIGHTEST, le=HEAVIEST)
    time: Duration = 0.0
    dwell: Duration = 0.0
    train: Name | None = None


class _File(_Entries):
    blocks: list[Name] = Field(min_length=1)
    switches: list[Name] = []
    links: list[list[Name]]
    requests: list[_RequestEntry] = []
    active: list[list[Name]] = []
    closed: list[Name] = []
    positions: dict[Name, tuple[Coordinate, Coordinate]] | None = None

    @field_validator("switches", "requests", "active", "closed", mode="before")
    @classmethod
    def _blank_is_empty(cls, value: Any) -> Any:
        return [] if value is None else value


class _Reader:
    def __init__(self, path: Path) -> None:
        document = read_yaml(path)
        self.error = document.error
        self.clock = convert_times(document)
        self.file = document.validate(_File)
        self.port_counts: dict[str, int] = {}
        for key, count in (("blocks", 2), ("switches", 3)):
            for at, name in enumerate(getattr(self.file, key)):
                if "." in name:
                    raise self.error((key, at), f"'{name}': a dot is for ports, not for names")
                if name in self.port_counts:
                    raise self.error((key, at), f"the name '{name}' is used twice")
                self.port_counts[name] = count

    def element(self, name: str, location: Location) -> str:
        if name not in self.port_counts:
            raise self.error(location, unknown_name("element", name, self.port_counts))
        return name

    def port(self, text: str, location: Location) -> Port:
        name, _, number = text.partition(".")
        count = self.port_counts[self.element(name, location)]
        valid = [f"{name}.{n}" for n in range(1, count + 1)]
        if text not in valid:
            raise self.error(location, f"'{text}' is not one of the ports {', '.join(valid)}")
        return Port(name, int(number))

    def block_or_end(self, text: str, location: Location) -> Port:
        place = self.port(text, location) if "." in text else Port(self.element(text, location))
        if self.port_counts[place.element] != 2:
            raise self.error(location, f"{place.element} is a switch; a route joins two blocks")
        return place

    def station(self) -> Station:
        links = []
        linked: set[Port] = set()
        for at, names in enumerate(self.file.links):
            if len(names) != 2:
                raise self.error(("links", at), "a link is two ports, such as [b1.2, c1.1]")
            first, second = (self.port(name, ("links", at)) for name in names)
            if first.element == second.element:
                raise self.error(("links", at), f"it joins {first.element} to itself")
            if repeated := linked & {first, second}:
                raise self.error(("links", at), f"{min(repeated)} has a link already")
            linked |= {first, second}
            links.append((first, second))
        for at, name in enumerate(self.file.switches):
            if loose := {Port(name, number) for number in (1, 2, 3)} - linked:
                cause = f"{min(loose)} has no link; a dead end needs a block"
                raise self.error(("switches", at), cause)
        positions = self.file.positions or {}
        for name in positions:
            self.element(name, ("positions", name))
        if positions and (unplaced := self.port_counts.keys() - positions.keys()):
            raise self.error(("positions",), f"{min(unplaced)} has none; give all or none")
        return Station(tuple(self.file.blocks), tuple(self.file.switches), tuple(links), positions)

    def requests(self) -> tuple[Request, ...]:
        requests: dict[str, Request] = {}
        standing: dict[str, str] = {}
        for at, entry in enumerate(self.file.requests):
            name = entry.id or str(at + 1)
            origin = self.block_or_end(entry.origin, ("requests", at, "from"))
            destination = self.block_or_end(entry.destination, ("requests", at, "to"))
            if name in requests:
                raise self.error(("requests", at), f"the id '{name}' is used twice")
            if origin.element == destination.element:
                raise self.error(("requests", at), f"it starts and ends on {origin.element}")
            if entry.train is not None:
                if (block := standing.get(entry.train, origin.element)) != origin.element:
                    cause = f"the previous request leaves train '{entry.train}' on {block}"
                    raise self.error(("requests", at, "from"), cause)
                standing[entry.train] = destination.element
            requests[name] = Request(
                name, origin, destination, entry.weight, entry.time, entry.dwell, entry.train
            )
        return tuple(requests.values())

    def active(self, station: Station) -> tuple[Route, ...]:
        plan = TrackPlan(station)
        taken = set(self.file.closed)
        for at, names in enumerate(self.file.active):
            try:
                elements = plan.elements_of("not a route", names)
            except InvalidSolutionError as error:
                raise self.error(("active", at), error.detail) from None
            if shared := taken.intersection(elements):
                cause = f"{min(shared)} is closed or on another active route"
                raise self.error(("active", at), cause)
            taken.update(elements)
        return tuple(map(route_from, self.file.active))


def read(path: Path) -> Instance:
    reader = _Reader(path)
    station = reader.station()
    closed = [reader.element(name, ("closed", at)) for at, name in enumerate(reader.file.closed)]
    return Instance(station, reader.requests(), reader.active(station), tuple(closed), reader.clock)


def write(instance: Instance, path: Path) -> None:
    station = instance.station
    content = {
        "blocks": list(station.blocks),
        "switches": list(station.switches),
        "links": [list(map(str, link)) for link in station.links],
        "requests": list(map(_entry, instance.requests)),
        "active": list(map(port_names, instance.active)),
        "closed": list(instance.closed),
        "positions": {name: list(map(_plain, xy)) for name, xy in station.positions.items()},
    }
    content = {key: value for key, value in content.items() if value or key == "links"}
    write_yaml(path, content, width=100)


def _entry(request: Request) -> dict[str, Any]:
    entry = {"id": request.id, "from": str(request.origin), "to": str(request.destination)}
    numbers = {key: _plain(getattr(request, key)) for key in ("weight", "time", "dwell")}
    return {k: v for k, v in (entry | numbers | {"train": request.train}).items() if v}


def _plain(number: float) -> float:
    return int(number) if number == int(number) else number
