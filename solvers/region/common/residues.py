"""The exact volume from its remainders modulo many primes, which a processor sweeps side by side.

A remainder is a float of at most 2^25 in size, so sums of two products are exact. Each prime has
a lane: a column of every table.
"""

import math
from fractions import Fraction
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import kernel

from .sections import Sections

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
_PRIME_CEILING, _PRIME_RANGE = 2**26, 2**16
_BITS_PER_PRIME = 25.99
_LANES_PER_VECTOR = 8
_LONGEST_SPAN = 2**50


def volume_by_residues(sections: Sections) -> Fraction | None:
    """In ticks; None if the numbers are too long for floats or for the primes at hand."""
    lowers, uppers, cuts, overlaps = sections
    if lowers.dtype == object or not len(lowers) or sections.spans.max() > _LONGEST_SPAN:
        return None
    factors = np.ones(len(lowers), np.int64)
    depths = np.maximum.reduceat(overlaps, cuts[:-1])
    _sieve_denominators(cuts, depths, factors)
    # No volume exceeds that of its box.
    bits = np.add.reduceat(np.log2((uppers - lowers).astype(float) * factors), cuts[:-1])
    lanes = (bits / _BITS_PER_PRIME).astype(np.int64) + 1
    primes = _primes()
    if lanes.max() + _LANES_PER_VECTOR > len(primes):
        return None
    offsets = np.append(0, lanes.cumsum())
    digits = np.empty(offsets[-1], np.int64)
    _measure_sections(lowers, uppers, cuts, depths, factors, primes, offsets, digits)
    numerator, radices, all_digits = 1, primes[: lanes.max()].astype(int).tolist(), digits.tolist()
    for first, stop in pairwise(offsets.tolist()):
        number = 0
        for lane in reversed(range(stop - first)):
            number = number * radices[lane] + all_digits[first + lane]
        numerator *= number
    return Fraction(numerator, math.prod(factors[factors > 1].tolist()))


@cache
def _primes() -> Floats:
    first, is_prime = _PRIME_CEILING - _PRIME_RANGE, np.ones(_PRIME_RANGE, bool)
    for divisor in (2, *range(3, math.isqrt(_PRIME_CEILING), 2)):
        is_prime[-first % divisor :: divisor] = False
    return first + np.flatnonzero(is_prime).astype(float)


@kernel
def _sieve_denominators(cuts: Integers, depths: Integers, factors: Integers) -> None:
    """Makes the product of a section's factors a multiple of its volume's denominator.

    The volume of n jobs is a sum of products of h^m / m!, where the m add up to n and none exceeds
    the depth. So n! will do, without its prime factors above the depth.
    """
    for section in range(len(depths)):
        before, stop = cuts[section] - 1, cuts[section + 1]
        for prime in range(2, depths[section] + 1):
            power = prime if factors[before + prime] == 1 else stop - before
            while before + power < stop:
                for at in range(before + power, stop, power):
                    factors[at] *= prime
                power *= prime


@kernel
def _measure_sections(
    lowers: Integers,
    uppers: Integers,
    cuts: Integers,
    depths: Integers,
    factors: Integers,
    primes: Floats,
    offsets: Integers,
    digits: Integers,
) -> None:
    """Each section's volume times its factors, as digits whose radices are the primes."""
    for section in range(len(depths)):
        first, stop, depth = cuts[section], cuts[section + 1], depths[section]
        own_digits = digits[offsets[section] : offsets[section + 1]]
        lanes = -(-len(own_digits) // _LANES_PER_VECTOR) * _LANES_PER_VECTOR
        moduli, divided = np.empty((2, lanes)), np.empty((depth + 1, lanes))
        for lane in range(lanes):
            moduli[0, lane], moduli[1, lane] = primes[lane], 1 / primes[lane]
        _invert_factorials(moduli, divided)
        volume = _sweep(lowers[first:stop], uppers[first:stop], moduli, divided)
        for at in range(first, stop):
            for lane in range(lanes):
                volume[lane] = _remainder(volume[lane] * factors[at], moduli, lane)
        _mixed_radix(volume, moduli, own_digits)


@kernel
def _sweep(lowers: Integers, uppers: Integers, moduli: Floats, divided: Floats) -> Floats:
    """Sweeps x upwards with one polynomial: the volume of the jobs begun, all below x.

    Row k of a ring holds the coefficient of x^m / m!, where k + m jobs have begun.
    ``divided`` holds 1 / m!.
    """
    lanes, ring = moduli.shape[1], len(divided)
    terms, work = np.empty((ring, lanes)), np.empty((2, lanes))
    point, running = work[0], work[1]
    for lane in range(lanes):
        terms[0, lane] = 1.0
    begun = ended = 0
    while ended < len(uppers):
        begins = begun < len(lowers) and lowers[begun] < uppers[ended]
        x, row = float((lowers[begun] if begins else uppers[ended]) - lowers[0]), ended % ring
        for lane in range(lanes):
            point[lane] = _remainder(x, moduli, lane)
        if begins:  # integrate from the point
            begun += 1
            for lane in range(lanes):
                running[lane] = 0.0
            for job in range(ended, begun):
                degree = (begun - job) % ring  # LLVM vectorises no rows that it sees descend
                for lane in range(lanes):
                    value = running[lane] * point[lane] + terms[row, lane] * divided[degree, lane]
                    running[lane] = _remainder(value, moduli, lane)
                row = row + 1 if row + 1 < ring else 0
            for lane in range(lanes):
                terms[row, lane] = _remainder(-running[lane] * point[lane], moduli, lane)
        else:  # the earliest job ends, so the leading term stops growing
            for lane in range(lanes):
                running[lane] = terms[row, lane]
            for degree in range(1, begun - ended + 1):
                row = row + 1 if row + 1 < ring else 0
                for lane in range(lanes):
                    running[lane] = power = _remainder(-running[lane] * point[lane], moduli, lane)
                    value = terms[row, lane] - power * divided[degree, lane]
                    terms[row, lane] = _remainder(value, moduli, lane)
            ended += 1
    return terms[ended % ring]


@kernel
def _invert_factorials(moduli: Floats, table: Floats) -> None:
    lanes, last = moduli.shape[1], len(table) - 1
    for lane in range(lanes):
        table[last, lane] = 1.0
    for number in range(2, last + 1):
        for lane in range(lanes):
            table[last, lane] = _remainder(table[last, lane] * number, moduli, lane)
    _invert(table[last], moduli)
    for number in range(last, 0, -1):
        for lane in range(lanes):
            table[number - 1, lane] = _remainder(table[number, lane] * number, moduli, lane)


@kernel
def _mixed_radix(remainders: Floats, moduli: Floats, digits: Integers) -> None:
    """Garner's algorithm, for a number from 0 to below the product of the first primes."""
    lanes = len(remainders)
    work = np.empty((2, lanes))
    place, inverse = work[0], work[1]
    for lane in range(lanes):
        place[lane] = inverse[lane] = 1.0
    for at in range(len(digits)):
        for lane in range(lanes):
            radix = moduli[0, at] if at < lane else 1.0
            inverse[lane] = _remainder(inverse[lane] * radix, moduli, lane)
    _invert(inverse, moduli)
    for at in range(len(digits)):
        digit, radix = _remainder(remainders[at] * inverse[at], moduli, at), moduli[0, at]
        digit += radix if digit < 0 else 0.0
        digits[at] = int(digit)
        for lane in range(lanes):
            remainders[lane] = _remainder(remainders[lane] - digit * place[lane], moduli, lane)
            place[lane] = _remainder(place[lane] * radix, moduli, lane)


@kernel
def _invert(values: Floats, moduli: Floats) -> None:
    """By Fermat's little theorem: the power p - 2."""
    square = np.empty(len(values))
    for lane in range(len(values)):
        square[lane], values[lane] = values[lane], 1.0
    bit = 1
    while bit < _PRIME_CEILING:
        for lane in range(len(values)):
            factor = square[lane] if (int(moduli[0, lane]) - 2) & bit else 1.0
            values[lane] = _remainder(values[lane] * factor, moduli, lane)
            square[lane] = _remainder(square[lane] * square[lane], moduli, lane)
        bit *= 2


@kernel
def _remainder(value: float, moduli: Floats, lane: int) -> float:
    """The one nearest to 0. ``moduli`` holds the primes and their reciprocals."""
    return value - moduli[0, lane] * np.rint(value * moduli[1, lane])
