"""What a one-factor copula is to the loss methods: weighted states of the economy."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from engine.numerics.arrays import Array, Indices


class States(NamedTuple):
    """A batch of states, in each of which names default independently."""

    horizons: Indices
    """Which horizon each state belongs to."""
    weights: Array
    """Over all batches, a horizon's weights add up to 1."""
    default_probabilities: Array
    """A row for each name, and a column for each state."""


class Copula(Protocol):
    def states(
        self, default_probabilities: Array, counts: Indices, *, deep_tails: bool
    ) -> Iterator[States]:
        """Yield states that average to `default_probabilities[name, horizon]`.

        They must be fine enough for any payoff on a pool with `counts` copies of each name: to a
        small absolute error or, with `deep_tails`, to a small relative one in remote outcomes too.
        """
        ...
