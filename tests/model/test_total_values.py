"""The values that a total can take, held to the list of all its sums."""

import itertools
import math
from fractions import Fraction

from cases import randoms
from hypothesis import given
from hypothesis import strategies as st

import qpref_asp as q
from qpref_asp.model.derived.values import Attainable


@given(randoms, st.sampled_from([1, 10**9]))
def test_those_in_a_range_and_the_nearest(rng, spread):
    numbers = {x: [rng.randint(-9, 9) * spread + rng.randint(0, 3) for _ in range(3)] for x in "abc"}
    variables = {x: sorted(set(map(str, own))) for x, own in numbers.items()}
    sums = sorted({Fraction(a, 2) + b - c for a, b, c in itertools.product(*numbers.values())})
    low, high = sorted(rng.choice(sums) + rng.choice([-1, 0, Fraction(1, 4)]) for _ in range(2))
    target = rng.randint(-30, 30) * spread
    net = q.CPNet(variables, [q.Statement("t", f"nearest {target}")], derived={"t": q.total("0.5 * a + b - c")})

    attainable = Attainable(net.totals["t"])
    assert list(map(Fraction, attainable.between(-math.inf, math.inf))) == sums
    assert list(map(Fraction, attainable.between(low, high))) == [each for each in sums if low < each < high]
    swept = Fraction(net.forward_sweep({})["t"])
    assert swept in sums
    assert abs(swept - target) == min(abs(each - target) for each in sums)
