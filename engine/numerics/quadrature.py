"""Gauss-Legendre panels, and the normal kernel that carries a function from one date to another."""

import math
from collections.abc import Sequence

import numpy as np

from engine.errors import LimitExceededError
from engine.numerics.arrays import Array
from engine.numerics.compiled import kernel
from engine.numerics.supervision import checkpoint

ORDER = 16
# Standard deviations beyond which a normal holds no mass that a double would notice.
REACH = 9.0
# Sixteen points integrate a normal density this many standard deviations wide to 1e-15.
PANEL = 4.0

_MAX_PANELS = 20_000
# In a narrower panel, the rounding of the nodes' positions would show in the tenth digit.
_LEAST_WIDTH = 1e-6
_ABSCISSAE, _WEIGHTS = np.polynomial.legendre.leggauss(ORDER)


def gauss_panels(edges: Array | Sequence[float]) -> tuple[Array, Array]:
    """Return the rising nodes and the weights of a panel between each two edges."""
    edges = np.asarray(edges, dtype=np.float64)
    halves = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + halves * (1 + _ABSCISSAE)).ravel(), (halves * _WEIGHTS).ravel()


def even_panels(low: float, high: float, width: float, halvings: int = 0) -> tuple[Array, Array]:
    """Cover an interval, which may be empty, with equal panels no wider than `width`.

    The first is then halved towards `low` so many times.
    """
    checkpoint()
    if not high > low:
        return np.empty(0), np.empty(0)
    if high - low > _MAX_PANELS * width or width < _LEAST_WIDTH * max(1, abs(low), abs(high)):
        raise LimitExceededError(
            "the assets move too little between two dates for the quadrature to follow; merge "
            "dates that nearly coincide, or check the volatility"
        )
    edges = np.linspace(low, high, math.ceil((high - low) / width) + 1)
    finer = low + (edges[1] - low) * 0.5 ** np.arange(halvings, 0, -1)
    return gauss_panels(np.concatenate([edges[:1], finer, edges[1:]]))


@kernel
def normal_sums(
    points: Array, shift: float, deviation: float, nodes: Array, masses: Array, absorbed: bool
) -> tuple[Array, Array]:
    """Return Σ mass × the normal density of (node − point − shift) at each point, and its slope.

    Nodes must rise. If `absorbed`, a term counts only the paths between point and node that stay
    above zero, and the slope is not meaningful.
    """
    sums, slopes = np.zeros(points.size), np.zeros(points.size)
    first = 0
    for i, point in enumerate(points):
        centre = point + shift
        while first > 0 and nodes[first - 1] > centre - REACH * deviation:
            first -= 1
        while first < nodes.size and nodes[first] <= centre - REACH * deviation:
            first += 1
        for j in range(first, nodes.size):
            z = (nodes[j] - centre) / deviation
            if z > REACH:
                break
            term = masses[j] * math.exp(-z * z / 2) / (deviation * math.sqrt(2 * math.pi))
            if absorbed:
                term *= -math.expm1(-2 * point * nodes[j] / deviation**2)
            sums[i] += term
            slopes[i] += term * z / deviation
    return sums, slopes
