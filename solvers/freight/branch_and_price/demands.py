"""Groups cargo that no constraint or cost tells apart."""

from collections.abc import Iterable

from ..routing.network import Network, Shipment

_SCALARS = Shipment._fields.index("travel")


def interchangeable(network: Network, items: Iterable[int]) -> list[list[int]]:
    """Cargo with dwell limits for single transports stands alone."""
    groups: dict[object, list[int]] = {}
    for item in items:
        shipment = network.shipments[item]
        groups.setdefault(item if shipment.special.size else shipment[:_SCALARS], []).append(item)
    return list(groups.values())
