"""The distribution of what a pool loses, or recovers, by each of several horizons."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from engine.errors import LimitExceededError
from engine.numerics.arrays import Array, Indices, Mask
from engine.portfolio.copula import Copula
from engine.portfolio.lattice import ROUNDING, Lattice, choose_lattice
from engine.portfolio.recursion import add_states, recursion_order

_MAX_CELLS = 20_000_000
# Bucket updates in one call, each over all lanes: about half a minute.
_MAX_WORK = 10_000_000_000
# A price ignores buckets with less mass than this share of the riskiest name's probability.
_RESOLUTION = 1e-16
# Standard deviations of a grid's noise that can still carry an outcome across a strike.
_NOISE_REACH = 5


@dataclass(frozen=True, eq=False)
class Distribution:
    """Probabilities with a row for each horizon, over amounts that are fractions of the pool.

    The first columns are the lattice's points below a cap. The last stands for every outcome from
    the cap up, at their mean; it is exact for any payoff with no kink between cap and `largest`.
    """

    amounts: Array
    probabilities: Array
    largest: float
    """The amount if every name defaults."""
    lattice: Lattice
    defaults: Array
    """How many of each name are expected to default by the last horizon."""

    def expected_layers(self, lows: Array, highs: Array) -> Array:
        """Return the mean part of the amount between each pair of strikes, by layer and horizon."""
        lows, highs = open_ended(lows, self.largest), open_ended(highs, self.largest)
        layers = np.zeros((len(lows), len(self.amounts)))
        for i in np.flatnonzero(lows < highs):
            payoff = np.clip(self.amounts - lows[i], 0, highs[i] - lows[i])
            layers[i] = np.einsum("hk,hk->h", payoff, self.probabilities)
        return layers

    def grid_errors(self, lows: Array, highs: Array) -> Array:
        """Estimate the grid's error in each expected layer at the last horizon.

        Splitting adds noise of mean zero, which matters only across a strike. Adding as much noise
        again moves the answer about as far as the first lot did.
        """
        errors = np.zeros(len(lows))
        possible = self.amounts[-1] > 0
        amounts, probabilities = self.amounts[-1, possible], self.probabilities[-1, possible]
        for strikes in (lows, highs):
            for i in np.flatnonzero(is_inside(strikes, self.largest)):
                noise = self.lattice.noise(self.defaults, strikes[i])
                deviations = np.maximum(np.sqrt(noise * amounts), 1e-100)
                t = np.minimum(np.abs(amounts - strikes[i]) / deviations, 30)
                time_value = np.exp(-t * t / 2) / math.sqrt(2 * math.pi) - t * ndtr(-t)
                errors[i] += probabilities @ (deviations * time_value)
        return errors


def open_ended(strikes: Array, largest: float) -> Array:
    """Return the strikes, with infinity for those that no outcome can pass."""
    return np.where(strikes < largest * (1 - ROUNDING), strikes, np.inf)


def is_inside(strikes: Array, largest: float) -> Mask:
    """Return which strikes have outcomes on both sides, and so need the distribution."""
    return (strikes > 0) & (open_ended(strikes, largest) < np.inf)


def distribution_of(
    amounts: Array,
    *,
    counts: Indices,
    default_probabilities: Array,
    copula: Copula,
    cap: float = math.inf,
    deep_tails: bool,
) -> Distribution:
    """Return the distribution of the sum of the defaulted names' `amounts`, in detail up to `cap`.

    `default_probabilities` has a row for each name and a column for each horizon. With
    `deep_tails` remote outcomes keep their digits; a price needs only a small absolute error.
    """
    horizons = default_probabilities.shape[1]
    largest = float(counts @ amounts)
    lattice = choose_lattice(amounts, counts)
    defaults = counts * default_probabilities[:, -1]
    if largest == 0:
        return Distribution(np.zeros((horizons, 1)), np.ones((horizons, 1)), 0.0, lattice, defaults)

    cap = min(cap, largest)
    if not lattice.exact:
        cap = min(cap + _NOISE_REACH * math.sqrt(lattice.noise(defaults, cap) * cap), largest)
    points = lattice.points_below(cap)
    buckets, tail_mass, tail_moment = _integrate(
        lattice, len(points), counts, default_probabilities, copula, deep_tails
    )
    if not lattice.exact:
        tail_mass, tail_moment = _fold_overshoot(points, buckets, tail_mass, tail_moment, largest)
    columns = np.tile(np.append(points, largest), (horizons, 1))
    if lattice.outcomes is None:
        np.divide(tail_moment, tail_mass, out=columns[:, -1], where=tail_mass > 0)
    return Distribution(columns, np.column_stack([buckets, tail_mass]), largest, lattice, defaults)


def _integrate(
    lattice: Lattice,
    points: int,
    counts: Indices,
    default_probabilities: Array,
    copula: Copula,
    deep_tails: bool,
) -> tuple[Array, Array, Array]:
    """Return by horizon each point's probability, and the mass and first moment beyond them."""
    horizons, sizes = default_probabilities.shape[1], lattice.sizes
    check_size(horizons * points)
    buckets, tails = np.zeros((horizons, points)), np.zeros((horizons, 2))
    order, strides = recursion_order(sizes, counts)
    resolution = 0 if deep_tails else _RESOLUTION
    negligible = np.maximum(resolution * default_probabilities[order].max(axis=0), 1e-300)
    work = 0
    for states in copula.states(default_probabilities, counts, deep_tails=deep_tails):
        work += add_states(states, sizes, counts, order, strides, negligible, buckets, tails)
        if work > _MAX_WORK:
            raise LimitExceededError(
                "the loss recursion is over the limit of work; use fewer premium periods, or "
                "round notionals and recoveries so that losses share a larger unit"
            )
    return buckets, tails[:, 0], tails[:, 1] * lattice.unit


def check_size(cells: int) -> None:
    """Refuse a table by horizon that would take too much memory."""
    if cells > _MAX_CELLS:
        raise LimitExceededError(
            f"the calculation needs a table of {cells:,} numbers, over the limit of "
            f"{_MAX_CELLS:,}; use fewer premium periods or fewer names"
        )


def _fold_overshoot(
    points: Array, buckets: Array, tail_mass: Array, tail_moment: Array, largest: float
) -> tuple[Array, Array]:
    """Move the top buckets into the tail until its mean is an amount that can happen.

    Splitting smears the outcome in which all names default to both sides of `largest`. Gathering it
    again keeps both the total probability and the mean.
    """
    overshoot = tail_moment - largest * tail_mass
    shortfalls = largest - points
    offered = buckets * shortfalls
    offered_above = np.zeros_like(offered)
    offered_above[:, :-1] = offered[:, :0:-1].cumsum(axis=1)[:, ::-1]
    taken = np.clip((overshoot[:, None] - offered_above) / shortfalls, 0, buckets)
    buckets -= taken
    return tail_mass + taken.sum(axis=1), tail_moment + taken @ points
