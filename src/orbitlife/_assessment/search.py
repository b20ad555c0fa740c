"""The hardest of some designs that enough members still pass, found with few flights."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from orbitlife._arrays import Flags, Integers

# A few members near the deciding rank, searched one by one, show where to look first.
_SCOUTS = 10
# Once this many members in a row agree, in the order of their drag, those beyond them are taken to agree
# too. Five failures would be expected in such a run if the order meant nothing and the design were marginal.
_LEAST_RUN, _FAILURES_IN_RUN = 100, 5
_ROUNDING = 1e-9

# Whether a design is down in time, for one way that the mission can end and one member.
Passes = Callable[[int, int, int], bool]


def hardest_passing(
    designs: int, passes: Passes, chances: Sequence[float], slowest_first: Integers, needed: float
) -> int | None:
    """Return the last design that passes with a probability of `needed`, or None if not even the first does.

    `chances` has the probability of each ending. Designs run from easy to hard, and a member that fails one
    is taken to fail all harder ones. So each halving settles some members for good, and flies only the rest.
    """
    slack = max(1 - needed / sum(chances), 1 / len(slowest_first))
    ranks = np.unique(np.linspace(0, min(2 * slack, 1) * (len(slowest_first) - 1), _SCOUTS).astype(int))
    reaches = [_bisected(designs, passes, [1.0], slowest_first[[rank]], 1.0, (), 1) for rank in ranks]
    looks = [min(int(np.quantile(reaches, 0.8)) + 1, designs - 1), max(min(reaches), 0), max(reaches) + 1]
    run = max(_LEAST_RUN, round(_FAILURES_IN_RUN / slack))
    found = _bisected(designs, passes, chances, slowest_first, needed, looks, run)
    return None if found < 0 else found


def _bisected(
    designs: int,
    passes: Passes,
    chances: Sequence[float],
    members: Integers,
    needed: float,
    first_looks: Sequence[int],
    run: int,
) -> int:
    passing, failing, settled = -1, designs, 0.0
    unsettled = [members] * len(chances)
    while failing - passing > 1:
        design = next((each for each in first_looks if passing < each < failing), (passing + failing) // 2)
        passed = [_tried(partial(passes, design, end), each, run) for end, each in enumerate(unsettled)]
        probability = settled + float(np.dot(chances, [each.sum() for each in passed])) / len(members)
        enough = probability >= needed - _ROUNDING
        unsettled = [each[flags == enough] for each, flags in zip(unsettled, passed, strict=True)]
        if enough:
            passing = design
        else:
            failing, settled = design, probability
    return passing


def _tried(passes: Callable[[int], bool], slowest_first: Integers, run: int) -> Flags:
    """Return which members pass."""
    count = len(slowest_first)
    if count > 2 * run and not any(passes(int(member)) for member in slowest_first[: -run - 1 : -1]):
        return np.zeros(count, bool)
    passed, in_a_row = np.ones(count, bool), 0
    for rank, member in enumerate(slowest_first):
        passed[rank] = passes(int(member))
        in_a_row = in_a_row + 1 if passed[rank] else 0
        if in_a_row == run:
            break
    return passed
