"""Credit pricing as plain functions over arrays, usable without the service.

The names here are the public ones; submodules may change. Rates, spreads and coupons are
fractions a year, never basis points, and times are years.
"""

from engine.errors import EngineError, InvalidInputError, LimitExceededError
from engine.market.conventions import MarketTime, TextbookTime
from engine.market.discount import DiscountCurve
from engine.market.survival import SurvivalCurves
from engine.portfolio.gaussian import GaussianCopula
from engine.portfolio.loss import loss_distribution
from engine.portfolio.pool import Pool
from engine.portfolio.tranche import Tranche
from engine.pricing.bootstrap import BootstrapError, bootstrap
from engine.pricing.cds import price_cds
from engine.pricing.contract import Contract
from engine.pricing.tranches import price_tranches
from engine.structural.merton import calibrate_merton, value_merton

__all__ = [
    "BootstrapError",
    "Contract",
    "DiscountCurve",
    "EngineError",
    "GaussianCopula",
    "InvalidInputError",
    "LimitExceededError",
    "MarketTime",
    "Pool",
    "SurvivalCurves",
    "TextbookTime",
    "Tranche",
    "bootstrap",
    "calibrate_merton",
    "loss_distribution",
    "price_cds",
    "price_tranches",
    "value_merton",
]
