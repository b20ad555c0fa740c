"""The hardest of some designs that enough members still pass, found with few flights."""

from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np

from orbitlife._arrays import Flags, Integers

# A few members near the deciding rank, searched one by one, show where to look first.
_SCOUTS, _FIRST_STRIDE = 10, 8
# Once this many members in a row agree, in the order of their drag, those beyond them are taken to agree
# too. Five failures would be expected in such a run if the order meant nothing and the design were marginal.
_LEAST_RUN, _FAILURES_IN_RUN = 100, 5
# An ending that is rarer than this weighs little, and gets a shorter run in proportion.
_RARE_CHANCE, _SHORTEST_RUN = 0.25, 20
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
    count = len(slowest_first)
    slack = max(1 - needed / sum(chances), 1 / count)
    scouts = slowest_first[
        np.unique(np.linspace(slack / 2, min(1.5 * slack, 1), _SCOUTS) * (count - 1)).astype(int)
    ]
    reaches = [_bisected(designs, partial(_scout_passes, passes, int(member)), ()) for member in scouts]
    hard, easy = (int(each) for each in np.quantile(reaches, [0.7, 0.1]))
    run = max(_LEAST_RUN, round(_FAILURES_IN_RUN / slack))
    # For each ending and member, the hardest design known to pass and the easiest known to fail.
    passed, failed = np.full((len(chances), count), -1), np.full((len(chances), count), designs)

    def is_enough(design: int) -> bool:
        for ending in range(len(chances)):
            # A rare ending is flown only where it can tip the balance.
            least, most = (np.dot(chances, each.mean(axis=1)) for each in (passed >= design, failed > design))
            if least >= needed - _ROUNDING or most < needed - _ROUNDING:
                break
            unknown = np.flatnonzero((passed[ending] < design) & (design < failed[ending]))
            flags = _tried(
                partial(passes, design, ending), slowest_first[unknown], _run_for(chances[ending], run)
            )
            passed[ending, unknown[flags]], failed[ending, unknown[~flags]] = design, design
        return bool(np.dot(chances, (passed >= design).mean(axis=1)) >= needed - _ROUNDING)

    first_looks = [min(hard + 1, designs - 1), max(easy, 0), max(reaches) + 1, min(reaches)]
    found = _bisected(designs, is_enough, first_looks)
    return None if found < 0 else found


def passing_share(passes: Callable[[int], bool], slowest_first: Integers, chance: float) -> float:
    """Return the share of the members that pass in an ending of this probability."""
    return float(_tried(passes, slowest_first, _run_for(chance, _LEAST_RUN)).mean())


def _run_for(chance: float, run: int) -> int:
    return max(_SHORTEST_RUN, round(run * min(chance / _RARE_CHANCE, 1)))


def _scout_passes(passes: Passes, member: int, design: int) -> bool:
    return passes(design, 0, member)


def _bisected(designs: int, passes: Callable[[int], bool], first_looks: Sequence[int]) -> int:
    """Return the last design that passes, or −1. After the first looks, steps grow away from them."""
    passing, failing, stride = -1, designs, _FIRST_STRIDE
    while failing - passing > 1:
        design = next((each for each in first_looks if passing < each < failing), None)
        if design is None:
            design = (passing + failing) // 2
            if first_looks and failing == designs:
                design = min(design, passing + stride)
            elif first_looks and passing == -1:
                design = max(design, failing - stride)
            stride *= 2
        passing, failing = (design, failing) if passes(design) else (passing, design)
    return passing


def _tried(passes: Callable[[int], bool], slowest_first: Integers, run: int) -> Flags:
    """Return which members pass. They are flown outward from a rank where failing turns to passing."""
    count = len(slowest_first)
    at_rank = cache(lambda rank: passes(int(slowest_first[rank])))
    turn = _bisected(count, lambda rank: not at_rank(rank), ()) + 1
    passed = np.arange(count) >= turn
    for ranks in (range(turn, count), range(turn - 1, -1, -1)):
        in_a_row = 0
        for rank in ranks:
            in_a_row = in_a_row + 1 if at_rank(rank) == passed[rank] else 0
            passed[rank] = at_rank(rank)
            if in_a_row == run:
                break
    return passed
