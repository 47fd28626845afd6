import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine import InvalidInputError, MatrixCopula
from engine.numerics.correlation import nearest_correlation


def alternating_projections(matrix):
    correction = 0
    for _ in range(3000):
        shifted = matrix - correction
        values, vectors = np.linalg.eigh(shifted)
        matrix = (vectors * np.maximum(values, 0)) @ vectors.T
        correction = matrix - shifted
        np.fill_diagonal(matrix, 1)
    return matrix


@pytest.mark.parametrize("size", [3, 12])
def test_the_nearest_matrix_is_that_of_alternating_projections(size):
    matrix = np.triu(
        np.random.default_rng(size).uniform(-1, 1, (size, size)).round() * 0.9 + 0.1, 1
    )
    matrix = np.array([[0, 0.9, -0.9], [0, 0, 0.9], [0, 0, 0]]) if size == 3 else matrix
    matrix = matrix + matrix.T + np.eye(size)
    with pytest.raises(
        InvalidInputError, match=f"eigenvalue is {np.linalg.eigvalsh(matrix)[0]:.6g}"
    ):
        MatrixCopula(matrix)
    nearest = nearest_correlation(matrix)
    assert_allclose(nearest, alternating_projections(matrix), atol=1e-6)
    assert_allclose(nearest_correlation(MatrixCopula(nearest).matrix), nearest, atol=1e-12)


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ([[1, 0.2], [0.3, 1]], "mirror"),
        ([[1, 0], [0, 0.9]], "diagonal"),
        ([[1, 30], [30, 1]], "-1 to 1"),
        ([[1, 0]], "square"),
    ],
)
def test_what_is_no_correlation_matrix_is_refused(matrix, cause):
    with pytest.raises(InvalidInputError, match=cause):
        nearest_correlation(matrix)
