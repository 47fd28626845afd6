"""Base correlation: a tranche is the difference of two base tranches, each at its own correlation.

That is a way to quote, and not a model: no one distribution of losses need lie behind it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, NoReturn, Self, TypeAlias

import numpy as np

from engine.errors import InvalidInputError, require
from engine.numerics.arrays import Array, Indices, Mask, finite_array
from engine.numerics.concave import interpolate_concave
from engine.numerics.supervision import repeating
from engine.portfolio.copula import Copula, Detail
from engine.portfolio.copulas.gaussian import GaussianCopula
from engine.portfolio.tranche import MIN_WIDTH, Structure

Interpolation: TypeAlias = Literal["linear", "expected_loss"]
Bases: TypeAlias = Callable[[tuple[float, ...], GaussianCopula], Array]
"""From detachments to their base tranches' write-downs: lost and retired, ..., strike, time."""

# As a probability. Anything less could be the quadrature's.
_MATERIAL = 1e-6
_NO_LAW = "a skew has no joint law of defaults, so it prices only tranches, and without simulation"


@dataclass(frozen=True)
class BaseCorrelation(Copula):
    """The nodes are at original strikes, and rising. `loadings` are as a `GaussianCopula`'s.

    `linear` interpolates correlation, and holds it flat outside. `expected_loss` interpolates the
    base tranches' expected losses instead, and adds no arbitrage to any that the nodes have.
    """

    detachments: Sequence[float]
    correlations: Sequence[float]
    interpolation: Interpolation = "linear"
    loadings: Sequence[float | None] | None = None

    def __post_init__(self) -> None:
        strikes = finite_array(self.detachments, "detachments")
        correlations = finite_array(self.correlations, "correlations")
        require(0 < strikes.size == correlations.size, "each node needs one correlation")
        require(np.diff(strikes, prepend=0) >= MIN_WIDTH, "detachments must be positive and rising")
        require(strikes <= 1, "detachments must be at most 1")
        require((correlations >= 0) & (correlations <= 1), "correlation must be 0 to 1")
        require(self.interpolation in ("linear", "expected_loss"), "no such interpolation")

    def at(self, strike: float) -> GaussianCopula:
        correlation = float(np.interp(strike, self.detachments, self.correlations))
        return GaussianCopula(min(max(correlation, 0), 1), self.loadings)

    def take(self, rows: Indices) -> Self:
        return replace(self, loadings=self.at(0).take(rows).loadings)

    def shifted(self, amount: float) -> Self:
        return replace(self, correlations=[value + amount for value in self.correlations])

    def with_node(self, node: int, amount: float) -> Self:
        """Return the skew with one node's correlation that much higher."""
        moved = [value + amount * (i == node) for i, value in enumerate(self.correlations)]
        return replace(self, correlations=moved)

    def thresholds(self, default_probabilities: Array) -> NoReturn:
        raise InvalidInputError(_NO_LAW)

    def sampler(self, counts: Indices, ceilings: Array) -> NoReturn:
        raise InvalidInputError(_NO_LAW)

    def scenarios(self, default_probabilities: Array, counts: Indices, detail: Detail) -> NoReturn:
        raise InvalidInputError(_NO_LAW)

    def for_two_names(self) -> NoReturn:
        raise InvalidInputError(_NO_LAW)


class Room(NamedTuple):
    """Where a pool stands, in fractions of its original notional."""

    lost: float
    most_lost: float
    """The most that new defaults can lose."""
    lowest_retired: float
    """The lowest strike that recoveries can reach."""


class BaseWritedowns(NamedTuple):
    """From 0 to each of some rising strikes, which run from 0 to 1."""

    strikes: Array
    amounts: Array
    """Lost and retired, ..., strike, time."""

    def of(self, structure: Structure) -> Array:
        lows, highs = self.strikes.searchsorted([structure.attachments, structure.detachments])
        return np.asarray(self.amounts[..., highs, :] - self.amounts[..., lows, :])


def base_writedowns(
    skew: BaseCorrelation, structure: Structure, bases: Bases, rooms: Sequence[Room]
) -> BaseWritedowns:
    """Return them at the structure's strikes and the skew's nodes.

    `bases` may answer for several pools at once, on its second axis. `rooms` has each one's.
    """
    nodes = np.union1d(skew.detachments, [0, 1])
    strikes = np.union1d(nodes, [structure.attachments, structure.detachments])
    direct = np.isin(strikes, nodes) | (skew.interpolation == "linear")
    direct |= strikes > min(room.lowest_retired for room in rooms)
    groups: dict[GaussianCopula, list[int]] = {}
    for i in np.flatnonzero(direct & (strikes > 0)).tolist():
        groups.setdefault(skew.at(strikes[i]), []).append(i)
    with repeating(len(groups), "use fewer strikes and nodes"):
        found = [bases(tuple(strikes[places]), copula) for copula, places in groups.items()]
    amounts = np.zeros((*found[0].shape[:-2], strikes.size, found[0].shape[-1]))
    amounts[..., np.concatenate([*groups.values()]), :] = np.concatenate(found, axis=-2)

    if skew.interpolation == "expected_loss":
        lost = amounts[0].reshape(len(rooms), strikes.size, -1)
        for room in set(rooms):
            pools = [i for i, other in enumerate(rooms) if other == room]
            lost[pools] = _interpolated(lost[pools], strikes, np.isin(strikes, nodes), room)
    return BaseWritedowns(strikes, amounts)


def _interpolated(lost: Array, strikes: Array, at_node: Mask, room: Room) -> Array:
    if room.most_lost < MIN_WIDTH:
        return np.asarray(np.where(strikes[:, None] > room.lost, lost[:, -1:], 0))
    ahead = np.clip(strikes - room.lost, 0, room.most_lost)
    inside = at_node & (ahead > MIN_WIDTH / 2) & (ahead < room.most_lost - MIN_WIDTH / 2)
    knots = np.concatenate([[0], np.flatnonzero(inside), [-1]])
    return interpolate_concave(ahead[knots], lost[:, knots], ahead)


class Arbitrage(NamedTuple):
    """The worst place at which a skew implies what no losses can do."""

    kind: Literal["negative_density", "loss_falls"]
    attachment: float
    detachment: float
    years: float
    size: float
    """The negative probability; or the fall in expected loss, as a share of the width."""


def find_arbitrages(bases: BaseWritedowns, room: Room, times: Array) -> list[Arbitrage]:
    """Look between the strikes: at the density at maturity, and at the losses at each time."""
    ahead = np.clip(bases.strikes - room.lost, 0, room.most_lost)
    # A thinner stretch's loss is mostly the error of the two that it is the difference of.
    kept = np.flatnonzero(np.diff(ahead, prepend=-1) > 1e-4)
    if kept.size < 2:
        return []
    strikes = room.lost + ahead[kept]
    # A stretch's mean loss is its mean chance of being passed, which must fall from 1 to 0.
    passed = np.diff(bases.amounts[0, kept], axis=0) / np.diff(strikes)[:, None]
    found = []
    rises = np.diff(passed[:, -1], prepend=1, append=0)
    if rises.max() > _MATERIAL:
        edge = int(rises.argmax())
        low, high = strikes[max(edge - 1, 0)], strikes[min(edge + 1, strikes.size - 1)]
        found.append(Arbitrage("negative_density", low, high, times[-1], rises.max()))
    falls = np.maximum.accumulate(np.maximum(passed, 0), axis=1) - passed
    if falls.max() > _MATERIAL:
        stretch, time = divmod(int(falls.argmax()), times.size)
        low, high = strikes[stretch : stretch + 2]
        found.append(Arbitrage("loss_falls", low, high, float(times[time]), falls.max()))
    return found
