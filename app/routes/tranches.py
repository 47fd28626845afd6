"""`/v1/tranches/price`."""

from typing import Annotated

from pydantic import Field

import engine
from app import limits
from app.routes.route import Route
from app.schemas.base import Caveat, Id, Warnings, omitted_if_none
from app.schemas.contract import PricedContract, Terms
from app.schemas.dependence import ModelEcho, PortfolioModel
from app.schemas.discount import Discount
from app.schemas.market import Market
from app.schemas.portfolio import Strikes
from app.schemas.time import Scheduled, Term
from engine.market.schedule import Schedule
from engine.pricing.tranches import TranchePrice


class TrancheContract(Terms, Strikes):
    """Protection on a slice of the portfolio's losses."""


class TranchesRequest(PortfolioModel, Scheduled):
    """Tranches of one portfolio, to one maturity."""

    discount: Discount
    """The risk-free curve."""
    maturity: Term
    """Years, a tenor or a date. With a valuation date, the first two mean the standard maturity."""
    tranches: Annotated[list[TrancheContract], Field(min_length=1, max_length=limits.TRANCHES)]
    """The contracts. They may overlap, or leave gaps."""
    index: Terms = Field(default_factory=Terms)
    """The terms of the 0-100% contract; by default a notional of 1, bought, with no coupon."""


class PricedTranche(PricedContract):
    """A priced tranche."""

    id: Id | None = omitted_if_none()
    """The caller's label, if one was sent."""
    attachment: float
    """A fraction of the pool's original notional."""
    detachment: float
    """A fraction of the pool's original notional."""
    expected_loss: float
    """At maturity, with losses already taken, as a fraction of the tranche's original width."""
    outstanding: float
    """The fraction of the tranche's original width that earns premium today."""


class TranchesResponse(ModelEcho):
    """The tranches, and the index that a full structure of them adds up to."""

    tranches: list[PricedTranche]
    """One for each tranche, in the order sent."""
    index: PricedTranche
    """The 0-100% contract, which does not depend on the copula."""
    warnings: Warnings


def price_tranches(request: TranchesRequest) -> TranchesResponse:
    """Prices all the tranches from one pass over the pool. Losses eat the structure from the
    bottom, and recoveries retire it from the top. What goes in a coupon period goes at the middle
    of what remains of that period, and pays its accrued premium then.
    """
    market, schedule = Market.for_contract(
        request.conventions(), request.discount, request.maturity
    )
    index = TrancheContract(attachment=0, detachment=1, **request.index.model_dump())
    contracts = [*request.tranches, index]
    prices = engine.price_tranches(
        request.portfolio.pool(market),
        [contract.tranche() for contract in contracts],
        [contract.contract() for contract in contracts],
        copula=request.copula.over(request.portfolio),
        schedule=schedule,
        discount=market.discount,
    )
    priced = [_priced(*pair, schedule) for pair in zip(contracts, prices, strict=True)]
    return TranchesResponse(
        copula=request.copula,
        method=request.method,
        recovery_model=request.recovery_model,
        tranches=priced[:-1],
        index=priced[-1],
        warnings=market.warnings + _grid_warnings(prices),
    )


def _priced(contract: TrancheContract, price: TranchePrice, schedule: Schedule) -> PricedTranche:
    gone = {"reason": "past defaults have left nothing outstanding"}
    return PricedTranche.of(
        price,
        schedule,
        id=contract.id,
        attachment=contract.attachment,
        detachment=contract.detachment,
        expected_loss=price.expected_loss,
        outstanding=price.outstanding,
        **({} if price.outstanding else gone),
    )


def _grid_warnings(prices: list[TranchePrice]) -> list[Caveat]:
    errors = [price.grid_error for price in prices if price.grid_error is not None]
    if not errors:
        return []
    worst = max(errors)
    size = f"of the order of {worst:.0e} of its width, in /tranches/{errors.index(worst)}"
    detail = (
        "the names' losses or recoveries share no usable unit, so they are counted on a grid that "
        "keeps their mean; the largest error in a tranche's expected write-down is "
        + (size if worst > 1e-9 else "under 1e-9 of its width")
    )
    return [Caveat(code="loss_grid", detail=detail)]


PRICE = Route(
    "/v1/tranches/price",
    price_tranches,
    tag="Portfolios",
    summary="Price tranches of a portfolio",
    examples={
        "An index under market conventions": {
            "valuation_date": "2026-10-15",
            "maturity": "5Y",
            "discount": {"rate": 0.04},
            "copula": {"type": "gaussian", "correlation": 0.3},
            "portfolio": {
                "names": [
                    {"id": "tight", "count": 100, "credit": {"spread_bp": 45}},
                    {
                        "id": "wide",
                        "count": 25,
                        "credit": {
                            "quotes": [
                                {"maturity": "3Y", "spread_bp": 95},
                                {"maturity": "5Y", "spread_bp": 140},
                            ]
                        },
                    },
                ]
            },
            "tranches": [
                {"id": "equity", "attachment": 0, "detachment": 0.03, "coupon_bp": 100},
                {"id": "mezzanine", "attachment": 0.03, "detachment": 0.07, "coupon_bp": 100},
                {"id": "senior", "attachment": 0.07, "detachment": 0.15, "coupon_bp": 100},
                {"id": "super senior", "attachment": 0.15, "detachment": 1, "coupon_bp": 100},
            ],
        },
        "Hull's mezzanine tranche, in textbook time": {
            "maturity": 5,
            "discount": {"rate": 0.035},
            "copula": {"type": "gaussian", "correlation": 0.15},
            "portfolio": {"names": [{"count": 125, "credit": {"spread_bp": 50}}]},
            "tranches": [{"attachment": 0.03, "detachment": 0.06}],
        },
    },
)
