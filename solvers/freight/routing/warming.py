"""Compiles the kernels by using them on an instance of one cargo and one transport."""

import numpy as np

from optbench.problems.freight.types import Cargo, Instance, Transports

from ..stages.stage_model import StageModel
from .network import Network
from .router import Router


def warm_router() -> Router:
    here, there, zero, one = np.array([0]), np.array([1]), np.zeros(1), np.ones(1)
    cargo = Cargo(["c"], here, there, zero, one, one, one, zero, one)
    transports = Transports(["t"], here, there, zero, one, one, one, [""])
    router = Router(Network(Instance(["a", "b"], cargo, transports, 2.0, 1)))
    router.cheapest(0, router.open_market)
    router.cost(0, (0,))
    return router


def warm_up_stage_model() -> None:
    network = warm_router().network
    StageModel(network, {0: ()}, np.ones(1, np.bool_), network.capacity, 2.0)
