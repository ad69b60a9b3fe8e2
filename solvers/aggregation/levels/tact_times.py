"""The parametric form (8)-(10) of the intensity problem, with time priced into the cost.

Minimise ``rate * sum(tact times) + wear``, where no operation outlasts its tact. An interior-point
method eliminates the intensities, so each step solves a system in the tact times alone.
"""

import numpy as np

from optbench.kernels import kernel
from optbench.milp.model import Floats, Indices

PRECISION = 1e-10
MOST_STEPS = 300
CENTRING = 0.1
TO_BOUNDARY = 0.995


@kernel
def balance(
    volumes: Floats,
    fastest: Floats,
    slowest: Floats,
    term_heads: Indices,
    term_powers: Floats,
    term_factors: Floats,
    rate: float,
) -> tuple[Floats, Floats, float]:
    """Intensities by head, multipliers by tact and head, and the lower bound that those prove.

    ``volumes`` is by tact and head, and ``rate`` is positive.
    """
    tacts, heads = volumes.shape
    intensity, slope, curvature = np.empty(heads), np.empty(heads), np.empty(heads)
    below, above = np.zeros(heads), np.zeros(heads)  # multipliers of the range's ends
    pull, move = np.empty(heads), np.empty(heads)
    below_move, above_move = np.zeros(heads), np.zeros(heads)
    times, time_move, system = np.zeros(tacts), np.empty(tacts), np.empty((tacts, tacts))
    price, price_move = np.empty((tacts, heads)), np.empty((tacts, heads))
    slack = np.empty((tacts, heads))
    longest = 0.0
    for head in range(heads):
        intensity[head] = np.sqrt(fastest[head] * slowest[head])
        for tact in range(tacts):
            longest = max(longest, volumes[tact, head] * intensity[head])
    for tact in range(tacts):
        times[tact] = 1.5 * longest
        for head in range(heads):
            price[tact, head] = rate / heads
            slack[tact, head] = times[tact] - volumes[tact, head] * intensity[head]
    for head in range(heads):
        if slowest[head] > fastest[head] * (1 + PRECISION):
            below[head] = rate * longest / heads / (intensity[head] - fastest[head])
            above[head] = rate * longest / heads / (slowest[head] - intensity[head])

    bound, target = 0.0, np.inf
    for _ in range(MOST_STEPS):
        wear = 0.0
        for head in range(heads):
            slope[head] = curvature[head] = 0.0
        for term in range(len(term_heads)):
            head, power = term_heads[term], term_powers[term]
            amount = term_factors[term] * intensity[head] ** -power
            wear += amount
            slope[head] -= power * amount / intensity[head]
            curvature[head] += power * (power + 1) * amount / intensity[head] ** 2

        # Prices that add up to the rate in each tact prove a bound, by the wear's tangent.
        value, proved, products, residual = wear, wear, 0.0, 0.0
        for tact in range(tacts):
            total = 0.0
            for head in range(heads):
                total += price[tact, head]
            for head in range(heads):
                price[tact, head] *= rate / total
                products += price[tact, head] * slack[tact, head]
            value += rate * times[tact]
        for head in range(heads):
            charge = 0.0
            for tact in range(tacts):
                charge += price[tact, head] * volumes[tact, head]
            down, up = intensity[head] - fastest[head], slowest[head] - intensity[head]
            net = slope[head] + charge
            proved += charge * intensity[head] + min(-net * down, net * up)
            if below[head] > 0:
                products += below[head] * down + above[head] * up
                residual += abs(net - below[head] + above[head]) * min(intensity[head], down + up)
        bound = max(bound, proved)
        if value - bound <= PRECISION * value or products < 1e-5 * PRECISION * value:
            break
        target = CENTRING * max(products, residual) / ((tacts + 2) * heads)

        for tact in range(tacts):
            time_move[tact] = -rate
            for other in range(tacts):
                system[tact, other] = 0.0
        for head in range(heads):
            pull[head] = -slope[head]
            for tact in range(tacts):
                stiffness = price[tact, head] / slack[tact, head]
                system[tact, tact] += stiffness
                time_move[tact] += target / slack[tact, head]
                curvature[head] += stiffness * volumes[tact, head] ** 2
                pull[head] -= target / slack[tact, head] * volumes[tact, head]
                price_move[tact, head] = stiffness * volumes[tact, head]
            if below[head] > 0:
                down, up = intensity[head] - fastest[head], slowest[head] - intensity[head]
                curvature[head] += below[head] / down + above[head] / up
                pull[head] += target / down - target / up
                for tact in range(tacts):
                    share = price_move[tact, head] / curvature[head]
                    time_move[tact] += share * pull[head]
                    for other in range(tacts):
                        system[tact, other] -= share * price_move[other, head]
        if not _solve_in_place(system, time_move):
            break

        excess = 1.0  # how many times the step is too long
        for head in range(heads):
            move[head] = 0.0
            if below[head] > 0:
                for tact in range(tacts):
                    pull[head] += price_move[tact, head] * time_move[tact]
                move[head] = pull[head] / curvature[head]
                down, up = intensity[head] - fastest[head], slowest[head] - intensity[head]
                below_move[head] = (target - below[head] * move[head]) / down - below[head]
                above_move[head] = (target + above[head] * move[head]) / up - above[head]
                shrink = max(-move[head] / down, move[head] / up)
                shrink = max(shrink, -below_move[head] / below[head])
                shrink = max(shrink, -above_move[head] / above[head])
                # Tangents of the wear mislead over a long step.
                excess = max(excess, max(shrink / TO_BOUNDARY, -3 * move[head] / intensity[head]))
            for tact in range(tacts):
                change = time_move[tact] - volumes[tact, head] * move[head]
                old = price[tact, head]
                price_move[tact, head] = (target - old * change) / slack[tact, head] - old
                shrink = max(-change / slack[tact, head], -price_move[tact, head] / old)
                excess = max(excess, shrink / TO_BOUNDARY)
        for tact in range(tacts):
            times[tact] += time_move[tact] / excess
        is_inside = True
        for head in range(heads):
            intensity[head] += move[head] / excess
            below[head] += below_move[head] / excess
            above[head] += above_move[head] / excess
            if below[head] > 0 and not fastest[head] < intensity[head] < slowest[head]:
                is_inside = False
            for tact in range(tacts):
                slack[tact, head] += (time_move[tact] - volumes[tact, head] * move[head]) / excess
                price[tact, head] += price_move[tact, head] / excess
        if not is_inside:
            break

    for head in range(heads):  # z*(tau): each head runs as slowly as its tacts allow
        slowed = slowest[head]
        for tact in range(tacts):
            if volumes[tact, head] > 0:
                slowed = min(slowed, times[tact] / volumes[tact, head])
        intensity[head] = max(slowed, fastest[head])
    return intensity, price, bound


@kernel
def _solve_in_place(system: Floats, right: Floats) -> bool:
    """False if rounding has left the system not positive definite."""
    size = len(right)
    for pivot in range(size):
        if not system[pivot, pivot] > 0:
            return False
        for row in range(size):
            if row != pivot:
                factor = system[row, pivot] / system[pivot, pivot]
                right[row] -= factor * right[pivot]
                for column in range(pivot, size):
                    system[row, column] -= factor * system[pivot, column]
    for row in range(size):
        right[row] /= system[row, row]
    return True
