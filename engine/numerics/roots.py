"""Newton's method over whole arrays, for functions whose slope comes free with their value."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from engine.numerics.arrays import Array, Indices
from engine.numerics.supervision import checkpoint

Sloped: TypeAlias = Callable[[Array, Indices], tuple[Array, Array]]
"""From some entries' points, and which entries they are, to their values and slopes."""

_MAX_STEPS = 300


@np.errstate(all="ignore")
def rising_root(function: Sloped, low: Array, high: Array) -> Array:
    """Return where each entry of a rising function crosses zero, between `low` and `high`.

    The function should be a relative error, and its variable of order one. The search starts at
    `high`. A step that leaves the bracket, or fails to halve the one before last, gives way to
    bisection, so it cannot stall.
    """
    roots, entries = high.copy(), np.arange(high.size)
    x, last_step, step = high, 2 * (high - low), 2 * (high - low)
    for _ in range(_MAX_STEPS):
        checkpoint()
        value, slope = function(x, entries)
        low, high = np.where(value > 0, low, x), np.where(value > 0, x, high)
        newton = x - value / slope
        inside = (low <= newton) & (newton <= high)
        # The error is squared by each step, so one more from here is the last that matters.
        converged = inside & (np.abs(value) < 1e-9)
        trusted = converged | (inside & (2 * np.abs(newton - x) <= last_step))
        roots[entries] = moved = np.where(trusted, newton, (low + high) / 2)
        going = ~converged & (np.abs(moved - x) > 2e-16 * np.maximum(1, np.abs(x)))
        if not going.any():
            return roots
        last_step, step = step[going], np.abs(moved - x)[going]
        entries, x, low, high = entries[going], moved[going], low[going], high[going]
    raise ArithmeticError("a bracketed root was not found")
