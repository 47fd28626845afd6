"""First passage with lognormal jumps, which has no closed form, from its backward equation.

The variable is x, the log of assets over the barrier. The equation does not depend on time, so one
solution gives every maturity.
"""

import math
from dataclasses import dataclass
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr

from engine.errors import LimitExceededError
from engine.numerics.arrays import Array
from engine.numerics.elements import Elements, evolve
from engine.numerics.supervision import checkpoint

# Two polynomial degrees must agree to this in probability; the higher one is returned.
TOLERANCE = 1e-7

_DEGREES = 6, 9
_COPIES = 5
_MAX_ELEMENTS = 130


class Defaults(NamedTuple):
    """An entry for each maturity."""

    probability: Array
    salvage: Array
    """The present value of the assets at default, over the higher of debt and barrier."""
    probability_slope: Array
    salvage_slope: Array


@dataclass(frozen=True, kw_only=True)
class JumpPassage:
    start: float
    strike: float
    """Below this at maturity is a default too. Zero or more."""
    drift: float
    """That of x between jumps."""
    volatility: float
    intensity: float
    jump_mean: float
    jump_volatility: float
    rate: float

    def solve(self, maturities: Array) -> Defaults:
        edges = self._edges(float(maturities.min()), float(maturities.max()))
        while edges.size <= _MAX_ELEMENTS:
            checkpoint()
            rough, fine = (self._solve(Elements(edges, degree), maturities) for degree in _DEGREES)
            scale = np.maximum(1, np.exp(-self.rate * maturities))
            if (np.abs(np.subtract(fine[:2], rough[:2])) < TOLERANCE * scale).all():
                return fine
            edges = np.sort(np.concatenate([edges, (edges[1:] + edges[:-1]) / 2]))
        raise LimitExceededError(
            f"the barrier equation cannot be solved to {TOLERANCE:g} on the finest mesh allowed: "
            "the assets diffuse too little beside their drift and jumps; raise asset_volatility "
            "or jump_volatility"
        )

    def _edges(self, first: float, last: float) -> Array:
        """Place edges on the solution's corners, with elements that double away from each."""
        top = max(self.strike + self._furthest_fall(last), self.start * (1 + 1e-9))
        # Nothing narrower than its distance from a corner is seen from the start.
        finest = self.volatility * math.sqrt(first)
        nearest = min(self.start, abs(self.start - self.strike))
        finest = min(max(finest, nearest / 8), self.volatility * math.sqrt(last), 1.0)
        widths = {0.0: finest, self.strike: finest}
        if self.drift > 0:
            widths[0.0] = min(finest, self.volatility**2 / self.drift)
        # A jump of nearly fixed size copies those corners, and the next copies them more faintly.
        for (corner, width), jumps in product(list(widths.items()), range(1, _COPIES + 1)):
            copy, blur = (
                corner - jumps * self.jump_mean,
                2 * self.jump_volatility * math.sqrt(jumps),
            )
            if 0 < copy < top and min(abs(copy - other) for other in widths) > max(
                blur, finest / 100
            ):
                widths[copy] = max(blur, width * jumps)
        widths[top] = math.inf

        edges = [0.0]
        for left, right in pairwise(sorted(widths)):
            up, down = [left], [right]
            steps = [widths[left], widths[right]]
            while down[-1] - up[-1] > 1.5 * min(steps):
                side = int(steps[1] < steps[0])
                (up, down)[side].append((up, down)[side][-1] + (1 - 2 * side) * steps[side])
                steps[side] *= 1.7
            edges += up[1:] + down[::-1]
        return np.array(edges)

    def _furthest_fall(self, years: float) -> float:
        """Return a fall that has under 1e-12 of a chance, by Doob's bound on exp(−θx)."""
        theta = np.geomspace(1e-3, 1e6, 200)
        log_jump = -theta * self.jump_mean + (theta * self.jump_volatility) ** 2 / 2
        growth = (theta * self.volatility) ** 2 / 2 - theta * self.drift
        with np.errstate(over="ignore"):
            growth += self.intensity * np.expm1(log_jump)
            return float(((28 + years * np.maximum(growth, 0)) / theta).min())

    def _solve(self, elements: Elements, maturities: Array) -> Defaults:
        x, mean = elements.nodes, self.jump_mean
        blur = max(self.jump_volatility, 1e-9)  # The jump's integrals are in its standard units.
        generator = elements.diffusion(self.drift, self.volatility**2) + self.intensity * (
            elements.normal_average(mean, blur) - np.eye(x.size)
        )
        through = -(x + mean) / blur
        log_landing = x + mean + blur**2 / 2 + log_ndtr(through - blur)

        # Values at the top are zero, which frees its row and the barrier's to carry what a default
        # pays: 1 for the probability, and for the salvage an amount that grows at the rate.
        at_barrier = generator[:, 0].copy()
        generator[:, 0] = at_barrier + self.intensity * ndtr(through)
        generator[:, -1] = (at_barrier + self.intensity * np.exp(log_landing)) * math.exp(
            -self.strike
        )
        generator[[0, -1]] = 0
        generator[-1, -1] = self.rate
        short = elements.share_below(self.strike)
        payoffs = np.column_stack([short, short * np.exp(np.minimum(x - self.strike, 0))])
        payoffs[[0, -1]] = np.eye(2)

        probability, salvage = evolve(generator, payoffs, maturities).transpose(1, 0, 2)
        salvage = salvage * np.exp(-self.rate * maturities)[:, None]
        salvage[:, 0], salvage[:, -1] = math.exp(-self.strike), 0
        value, slope = elements.reading(self.start)
        return Defaults(probability @ value, salvage @ value, probability @ slope, salvage @ slope)
