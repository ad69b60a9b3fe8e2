"""The paper's integer program by listing every allocation, with multiplicities counted anew."""

from fractions import Fraction
from itertools import product

from hypothesis import strategies as st

from optbench.problems.conveyor.structure import assemble
from optbench.problems.conveyor.types import Node


def multiplicities(instance):
    """Runs per finished item, from the last node back."""
    read = {name for node in instance.nodes.values() for name in node.after}
    runs = {name: Fraction(1) for name in instance.nodes if name not in read}
    pending = list(runs)
    while pending:
        node = instance.nodes[pending.pop()]
        inputs_per_run = {
            "mul": Fraction(1, node.factor),
            "red": node.factor,
            "get1": 2,
            "get2": 2,
            "put": Fraction(1, 2),
        }
        for name in set(node.after) - runs.keys():
            runs[name] = runs[node.name] * inputs_per_run.get(node.type, 1)
            pending.append(name)
    return runs


def best_rate(instance):
    operations = [node for node in instance.nodes.values() if node.type in ("bop", "op")]
    limits, runs = instance.resources, multiplicities(instance)

    def choices(node):
        if node.kits:
            return [node.kits]
        most = [limits[name] // amount for name, amount in node.needs.items() if amount]
        return range(1, min(most) + 1) if most else [None]  # None: as many as it takes

    rates = []
    for kits in product(*map(choices, operations)):
        pairs = [(node, x) for node, x in zip(operations, kits, strict=True) if x]
        if all(sum(n.needs.get(r, 0) * x for n, x in pairs) <= limits[r] for r in limits):
            rates.append(
                min(n.efficiency * x / (n.duration * runs[n.name]) for n, x in pairs if n.duration)
            )
    return max(rates, default=None)


def optimum(instance):
    rate = best_rate(instance)
    return None if rate is None else float(rate)


@st.composite
def instances(draw):
    def pick(*values):
        return Fraction(draw(st.sampled_from(values)))

    def operation(name, *after):
        needs = {"r": pick(1, 0, 2, "2/3", "0.6666667"), "s": pick(0, 1)}
        kits = draw(st.sampled_from([None, None, 2]))
        duration = pick(1, 0, 3, "1/3", "1.0000001")
        kind, efficiency = "op" if after else "bop", pick(1, 1, "0.85", 2)
        return Node(name, kind, after, duration, needs=needs, kits=kits, efficiency=efficiency)

    needs = {"r": pick(1, "2/3", "0.6666667")}
    nodes = [Node("first", "bop", (), pick(1, 2, "1/3"), needs=needs)]
    triggers = st.sampled_from(["mul", "red", "get1", "get2", "and", "put"])
    for number, trigger in enumerate(draw(st.lists(triggers, max_size=2))):
        after = [nodes[-1].name]
        if trigger in ("and", "put"):
            nodes.append(operation(f"side{number}"))
            after.append(nodes[-1].name)
        if trigger == "and" and draw(st.booleans()):
            nodes.append(operation(f"third{number}"))
            after.append(nodes[-1].name)
        factor = draw(st.integers(1, 3)) if trigger in ("mul", "red") else 1
        nodes.append(Node(f"trigger{number}", trigger, tuple(after), factor=factor))
        nodes.append(operation(f"next{number}", nodes[-1].name))
    return assemble(nodes, {"r": pick(4, 2, 6, 1, 0), "s": pick(3, 1, 0)})


def cases():
    def needs(workers, booths=0):
        return {"workers": Fraction(workers), "booths": Fraction(booths)}

    nodes = [
        Node("cut", "bop", (), Fraction(9), needs=needs(1)),
        Node("split", "mul", ("cut",), factor=2),
        Node("paint", "op", ("split",), Fraction(4), needs=needs(2, 1)),
        Node("lid", "bop", (), Fraction(5, 2), needs=needs("2/3", 1)),
        Node("join", "and", ("paint", "lid")),
        Node("pack", "op", ("join",), Fraction(1, 2), kits=1),
    ]
    three_parts = [
        *nodes[:4],
        Node("label", "bop", (), Fraction(3), needs=needs(1, 1), efficiency=Fraction(3, 5)),
        Node("join", "and", ("paint", "lid", "label")),
        nodes[-1],
    ]
    return [assemble(nodes, needs(19, 9)), assemble(three_parts, needs(12, 6))]
