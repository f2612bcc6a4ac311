"""The search's quick lattice follows the lattice of the proofs."""

import numpy as np
import pytest

from exact.routes.product import curves
from exact.routes.product.lattice import Lattice, Share, plan
from exact.routes.product.letters import Letter, likeliest_log


@pytest.mark.parametrize("seed", range(10))
def test_a_sketch_has_the_values_of_the_lattice(seed):
    random = np.random.default_rng(seed)
    letters = [Letter(random.dirichlet([1, 1, 1]), random.normal(-0.5, 1, 3)) for _ in range(3)]
    # A sketch has a point at the likeliest ratio. So has the lattice, if that ratio is e^-0.6.
    letters = [Letter(masses, logs - likeliest_log(letters) - 0.6) for masses, logs in letters]
    steps = plan([Share((0,), int(random.integers(1, 40))), Share((0, 1, 2), 30)])
    shape = 0.2, int(random.integers(0, 4)), 20
    masses = Lattice(*shape).run(letters, steps)
    values = masses.weights.cumsum()
    log_gammas = 0.2 * (masses.start + np.arange(len(values)))
    curve = curves.Sketch(*shape).curve(letters, steps)
    sketched = np.exp(np.interp(log_gammas, curve.log_gammas, curve.log_values))
    assert sketched[values > 1e-12] == pytest.approx(values[values > 1e-12], rel=1e-4, abs=0)


def test_cells_share_one_level():
    """V is min(1, gamma) for one cell, and for the other it stops at 1/4."""
    log_gammas = np.linspace(-10, 0, 2001)
    whole = curves.Curve(log_gammas, log_gammas)
    low = log_gammas[log_gammas < np.log(0.25)]
    short = curves.Curve(low, low)
    parts = [curves.Scale([0.125]).log_parts(curve) for curve in (whole, short)]
    assert np.exp(curves.log_sizes_of(parts[:1])) == pytest.approx(1 / (1 - 0.125), rel=0.01)
    assert np.exp(curves.log_sizes_of(parts)) == pytest.approx(0.5 / (0.25 - 0.125), rel=0.1)
