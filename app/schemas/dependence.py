"""The `copula`, `method` and `recovery_model` blocks: how a portfolio's names default together."""

from typing import Literal

from pydantic import Field

import engine
from app.schemas.base import Fraction, Input, Result
from app.schemas.portfolio import Portfolio


class GaussianCopula(Input):
    """The one-factor Gaussian copula."""

    type: Literal["gaussian"]
    """The kind of copula."""
    correlation: Fraction
    """Between any two names' latent variables, as a fraction from 0 to 1, both included."""

    def over(self, portfolio: Portfolio) -> engine.GaussianCopula:
        return engine.GaussianCopula(self.correlation, [n.loading for n in portfolio.live_names])


class ExactMethod(Input):
    """The loss recursion: good to within 1e-7 of expected tranche loss, unless a
    `loss_grid` warning says otherwise."""

    type: Literal["exact"]
    """The kind of method."""


class FixedRecovery(Input):
    """Each name recovers exactly its `recovery`."""

    type: Literal["fixed"]
    """The kind of recovery model."""


class PortfolioModel(Input):
    """A portfolio with a model of its losses."""

    portfolio: Portfolio
    """The reference names."""
    copula: GaussianCopula
    """How their defaults depend on each other."""
    method: ExactMethod = Field(default_factory=lambda: ExactMethod(type="exact"))
    """How the loss distribution is found; by default `exact`."""
    recovery_model: FixedRecovery = Field(default_factory=lambda: FixedRecovery(type="fixed"))
    """How much a default recovers; by default `fixed`."""


class ModelEcho(Result):
    """The model that gave a result, with defaults filled in."""

    copula: GaussianCopula
    """The copula used."""
    method: ExactMethod
    """The method used."""
    recovery_model: FixedRecovery
    """The recovery model used."""
