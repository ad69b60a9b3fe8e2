"""A small clean input for every reader of users' files, and what reading it gives."""

import csv
import dataclasses
import io
import textwrap
import zipfile
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
from pydantic import BaseModel
from scipy import sparse

from optbench import registry
from optbench.parameters import resolve
from optbench.study.plan import plan_study
from tests.instance_gen.ebus.test_gtfs import FEED
from tests.instance_gen.rppdp.test_pcgtsp import CHAIN
from tests.problems.aggregation.examples import LINE, solution
from tests.problems.ebus.examples import TOWN, plan
from tests.problems.freight.examples import TABLES
from tests.problems.mip import examples as mip
from tests.problems.rppdp.examples import BEST, DIAMOND


@dataclasses.dataclass(frozen=True)
class Sample:
    files: dict[str, str]
    build: Callable
    solution: dict | None = None

    def save(self, folder, changed=None):
        """``changed`` maps a file's name to other bytes, or to None to leave the file out."""
        folder = Path(folder)
        folder.mkdir(parents=True, exist_ok=True)
        files = {name: text.encode() for name, text in self.files.items()} | (changed or {})
        files = {name: content for name, content in files.items() if content is not None}
        for name, content in files.items():
            (folder / name).write_bytes(content)
        return folder / next(iter(files)) if len(files) == 1 else folder

    def read(self, folder, changed=None):
        return plain(self.build(self.save(folder, changed)))


def plain(value):
    """Built-in values, so that ``==`` compares all of an instance."""
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, BaseModel):
        value = dict(value)
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if sparse.issparse(value):
        value = value.toarray()
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, Path):
        return value.name
    return list(map(plain, value)) if isinstance(value, list | tuple) else value


def as_workbook(text):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for cells in csv.reader(io.StringIO(text)):
        book.active.append([float(c) if c.replace(".", "", 1).isdigit() else c for c in cells])
    book.save(content)
    return content.getvalue()


def as_zip(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, member in members.items():
            archive.writestr(zipfile.ZipInfo(name), member, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def read_instance(name, settings, path):
    problem = registry.problem(name)
    return problem.read(path, resolve(problem.settings_type, settings))


def _instance(problem, files, **settings):
    return Sample(files, partial(read_instance, problem, settings), SOLUTIONS[problem])


def _adapted(problem, name, files, **parameters):
    def build(path):
        generator = registry.generator(problem, name)
        return generator.build(resolve(generator.parameters, parameters), path)

    return Sample(files, build)


def _planned(path):
    return [(run.case, run.method, run.request) for run in plan_study(path, {}).runs]


CONVEYOR = """\
resources: {workers: 13, booths: 4}
nodes:
  cut: {type: bop, duration: 9, needs: {workers: 1}}
  split: {type: mul, after: cut, factor: 2}
  paint:
    type: op
    after: split
    duration: 4.5
    needs: {workers: 1, booths: 1}
  box: {type: red, after: paint, factor: 6}
  pack: {type: op, after: box, duration: 1.5, kits: 1}
"""
STATION = """\
blocks: [west, main, loop, east]
switches: [c1, c2]
links:
  - [west.2, c1.1]
  - [c1.2, main.1]
  - [c1.3, loop.1]
  - [main.2, c2.2]
  - [loop.2, c2.3]
  - [c2.1, east.1]
requests:
  - id: express
    from: west
    to: east
    weight: 3.5
    time: 1260
  - {id: local-in, from: west, to: loop, weight: 2, train: local, dwell: 120}
  - {id: local-out, from: loop.2, to: east, weight: 4, train: local}
"""
STUDY = """\
title: Two small plants
problem: rppdp
instances:
  - generator: random
    parameters: {clusters: [3, 4], seed: 1}
algorithms:
  - exact
  - name: a1
    parameters:
      gap: 0.25
    backends: [scip]
seeds: [0, 1]
limits:
  time: 7.5
  memory: 2048
"""
ASSUMPTIONS = """\
budget: 7000000
electricity_price: 0.25
depots:
  Yard:
    lat: 50.1
    lon: 8
grid_points: {Works: {lat: 50, lon: 8, spare_power: 900}}
charging_stops: [NA]
"""
GTFS = {f"{name}.txt": text.lstrip("\ufeff") for name, text in FEED.items()} | {
    "trips.txt": "route_id,service_id,trip_id,shape_id\nr,day,out,long\nr,day,back,\nt,day,tram,\n",
    "calendar.txt": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,"
    "start_date,end_date\nday,1,1,0,0,0,0,0,20240301,20240331\n",
    "shapes.txt": "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n"
    "long,50,8,1\nlong,50.09,8,10\nlong,50.18,8,2\n",
    "values.yaml": ASSUMPTIONS,
}
PRODUCTS = """\
product,price,unit_cost,order_cost,holding_cost,stock,demand
Flour,12.5,8.25,1200,0.02,3,40
Sugar,30,21.5,45,0.05,0,12
Rolled oats,7.75,4,18.5,0.01,2500,6
"""
JOBS = "id,release,due,weight,processing\nCast,0,12.5,2,5\nMill,3,9,1.5,5\nPack,1200,1210,4,5\n"
TRAINS = """\
id,origin,category,release,due
Express,A,priority,0,25.5
Goods,B,ordinary,3.5,60
Local,A,ordinary,1200,1260
"""
BUDGETS = "customer,budget\nAden,9.5\nBern,1200\nCork,7\n"
COSTS = "site,Aden,Bern,Cork\nNorth,1,2.5,9\nSouth,7,4,1\nWest,20,1100,20\n"
COST_PAIRS = "site,customer,cost\n" + "".join(
    f"{site},{customer},{cost}\n"
    for site, *costs in (row.split(",") for row in COSTS.splitlines()[1:])
    for customer, cost in zip(("Aden", "Bern", "Cork"), costs, strict=True)
)
DWELL = "cargo,transport,min_dwell,max_dwell\ncoal,ab,2.5,30\nsalt,ab-late,0,45\n"
TRACK = "time_a: 12\ntime_b: 8.5\nheadway: 2\ncriterion: max-lateness\n"

SOLUTIONS = {
    "aggregation": solution(),
    "balls": {"point": [0, -1]},
    "conveyor": {"kits": {"cut": 2, "paint": 3, "pack": 1}},
    "ebus": plan(),
    "freight": {"routes": {"coal": ["ab", "bc"]}, "refused": ["salt"]},
    "inventory": {"periods": {"Flour": 30, "Sugar": 9}},
    "mip": mip.BEST,
    "pricing": {"radius": "0", "prices": {"1": "11/2", "2": 3}},
    "region": {"order": [1, 3, 2]},
    "rppdp": BEST,
    "siding": {
        "trains": {
            "Express": {"departs": 0, "leaves_siding": 12},
            "Goods": {"departs": 30, "leaves_siding": 38.5},
            "Local": {"departs": 1200, "leaves_siding": "1212"},
        }
    },
    "station": {"routes": {"local-in": ["west.2", "c1.1", "c1.3", "loop.1"]}},
    "tardiness": {"starts": [0, 5.5, 1200]},
}
SAMPLES = {
    "aggregation": _instance("aggregation", {"line.yaml": LINE.lstrip()}),
    "balls": _instance(
        "balls", {"balls.csv": "name,radius,x,y\nRed,2.5,0,-1\nBlue,1200,3.25,4\nGrey,7,-2,0.5\n"}
    ),
    "conveyor": _instance("conveyor", {"belt.yaml": CONVEYOR}),
    "ebus": _instance("ebus", {"town.yaml": TOWN.lstrip()}),
    "freight": _instance("freight", TABLES | {"dwell.csv": DWELL}),
    "inventory": _instance("inventory", {"products.csv": PRODUCTS}),
    "mip": _instance("mip", {"plan.mps": mip.PLAN}),
    "mip-lp": _instance("mip", {"plan.lp": mip.PLAN_AS_LP}),
    "pricing": _instance("pricing", {"flpr.txt": "3 3 2\n1 2.5 9\n7 4 1\n20 20 20\n9 1200 7\n"}),
    "pricing-matrix": _instance(
        "pricing", {"costs.csv": COSTS, "budgets.csv": BUDGETS}, facilities=2
    ),
    "pricing-pairs": _instance(
        "pricing", {"costs.csv": COST_PAIRS, "budgets.csv": BUDGETS}, facilities=2
    ),
    "region": _instance("region", {"jobs.csv": "lower,upper\n1,8.5\n2.25,1200\n3,3\n"}),
    "rppdp": _instance("rppdp", {"plant.rppdp": DIAMOND.replace(" 30 ", " 30.5 ")}),
    "siding": _instance("siding", {"trains.csv": TRAINS, "settings.yaml": TRACK}),
    "station": _instance("station", {"station.yaml": STATION}),
    "tardiness": _instance("tardiness", {"jobs.csv": JOBS}),
    "gtfs": _adapted("ebus", "gtfs", GTFS),
    "pcgtsp": _adapted(
        "rppdp", "pcgtsp", {"chain.pcgtsp": textwrap.dedent(CHAIN).lstrip()}, min_cluster_size=2
    ),
    "study": Sample({"mine.yaml": STUDY}, _planned),
}
