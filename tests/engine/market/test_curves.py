import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine import DiscountCurve, InvalidInputError, SurvivalCurves


def test_discounting_is_log_linear_between_points_and_flat_forward_after():
    curve = DiscountCurve.from_factors([3, 0, 1], [0.8, 1, 1.02])
    expected = [1, 1.02**0.5, 1.02, (1.02 * 0.8) ** 0.5, 0.8, 0.8 * 0.8 / 1.02]
    assert_allclose(curve.factor([0, 0.5, 1, 2, 3, 5]), expected, rtol=1e-14)


def test_zero_rates_compound_continuously_and_may_be_negative():
    curve = DiscountCurve.from_zero_rates([2, 5], [-0.01, 0.03])
    assert_allclose(curve.factor([2, 5]), np.exp([0.02, -0.15]), rtol=1e-14)


def test_a_survival_curve_passes_through_its_probabilities():
    curve = SurvivalCurves.from_default_probabilities([1, 3], [0.1, 0.3])
    assert_allclose(curve.survival_probability([1, 2, 3, 5]), [[0.9, 0.63**0.5, 0.7, 0.49 / 0.9]])


def test_the_hazard_rate_at_a_node_is_the_one_that_ends_there():
    curve = SurvivalCurves.from_hazards([1, 3], [0.01, 0.05])
    assert curve.hazard_rate([0, 1, 1.001, 9]).tolist() == [[0.01, 0.01, 0.05, 0.05]]


def test_a_tiny_default_probability_keeps_its_digits():
    curve = SurvivalCurves.from_default_probabilities([1], [1e-30])
    assert_allclose(curve.default_probability([2]), [[2e-30]], rtol=1e-14)


def test_merged_curves_keep_their_own_nodes_and_rows():
    stepped = SurvivalCurves.from_hazards([1, 2], [0.1, 0.3])
    merged = SurvivalCurves.merge([([1], stepped), ([2, 0], SurvivalCurves.flat([0.5, 0.2]))])
    assert_allclose(merged.cumulative_hazard([4]), [[0.8], [1.0], [2.0]])


@pytest.mark.parametrize(
    "build",
    [
        lambda: DiscountCurve.from_factors([1, 1], [0.9, 0.9]),
        lambda: DiscountCurve.from_factors([0, 1], [0.9, 0.9]),
        lambda: DiscountCurve.from_factors([1, 1.001], [0.9, 0.5]),
        lambda: DiscountCurve.flat(np.nan),
        lambda: SurvivalCurves.flat([-0.01]),
        lambda: SurvivalCurves.from_hazards([2, 1], [0.1, 0.1]),
        lambda: SurvivalCurves.from_default_probabilities([1, 2], [0.2, 0.1]),
        lambda: SurvivalCurves.from_default_probabilities([1], [1]),
    ],
)
def test_an_impossible_curve_is_refused(build):
    with pytest.raises(InvalidInputError):
        build()
