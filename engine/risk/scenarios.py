"""What holdings gain if spreads and correlations move, and names default, all at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.errors import InvalidInputError, NoSolutionError
from engine.numerics.arrays import Array
from engine.numerics.supervision import checkpoint
from engine.risk.holdings import Default, Holding, PoolHolding
from engine.risk.market import CreditMarket


@dataclass(frozen=True, eq=False, kw_only=True)
class Scenario:
    spread_shifts: Array
    """Of each row's par spreads, after they are multiplied by the factor."""
    spread_factor: float = 1.0
    correlation_shift: float = 0.0
    defaults: Sequence[Default] = ()
    """In their order, which decides the name that a basket pays on."""


def values_in(scenario: Scenario, holdings: Sequence[Holding], market: CreditMarket) -> list[Array]:
    """Return each holding's values in the scenario, with the protection that it has been paid."""
    # A name that nothing is held on need not be able to move.
    held = np.isin(np.arange(len(market.curves)), np.concatenate([h.rows for h in holdings]))
    if scenario.spread_factor != 1:
        market = market.with_spreads_scaled(np.where(held, scenario.spread_factor, 1.0))
    if scenario.spread_shifts.any():
        market = market.with_spreads(scenario.spread_shifts * held)
    values = []
    for holding in holdings:
        checkpoint()
        paid = np.zeros(len(holding.contracts))
        for default in scenario.defaults:
            if default.row in holding.rows:
                holding, payment = holding.after(default)
                paid += payment
        if scenario.correlation_shift and isinstance(holding, PoolHolding) and holding.correlated:
            try:
                holding = replace(
                    holding, copula=holding.copula.shifted(scenario.correlation_shift)
                )
            except InvalidInputError as error:
                raise NoSolutionError(f"after the correlation shift, {error}") from error
        values.append(holding.values(market) + paid)
    return values
