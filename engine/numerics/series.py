"""Polynomials inside kernels."""

from engine.numerics.compiled import inlined


@inlined
def polynomial(x: float, coefficients: tuple[float, ...]) -> float:
    """Evaluate an even number of coefficients, highest first, as two chains that run abreast."""
    odd, even, square = coefficients[0], coefficients[1], x * x
    for i in range(2, len(coefficients), 2):
        odd = odd * square + coefficients[i]
        even = even * square + coefficients[i + 1]
    return odd * x + even
