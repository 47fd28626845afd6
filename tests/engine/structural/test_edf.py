import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import mannwhitneyu

from engine import InvalidInputError
from engine.structural.edf import DefaultHistory, EdfTable


@pytest.fixture
def history():
    random = np.random.default_rng(4)
    distances = random.normal(2, 1.5, 400).round(1)
    return distances, random.uniform(size=400) < 1 / (1 + np.exp(distances))


def test_the_fit_is_the_min_max_of_default_rates_over_ranges(history):
    distances, defaulted = history
    levels = np.unique(distances)

    def rate(low, high):
        return defaulted[(low <= distances) & (distances <= high)].mean()

    expected = [
        min(max(rate(low, high) for high in levels[i:]) for low in levels[: i + 1])
        for i in range(levels.size)
    ]
    assert_allclose(DefaultHistory(*history).table().frequency(levels), expected, atol=1e-14)


def test_the_accuracy_ratio_is_twice_the_area_under_the_roc_curve_less_one(history):
    distances, defaulted = history
    pairs = defaulted.sum() * (~defaulted).sum()
    area = mannwhitneyu(distances[~defaulted], distances[defaulted]).statistic / pairs
    profile = DefaultHistory(*history).accuracy_profile()
    assert profile.accuracy_ratio == pytest.approx(2 * area - 1, abs=1e-13)
    riskiest = distances <= 1
    assert np.interp(riskiest.mean(), profile.firms, profile.defaults) == pytest.approx(
        riskiest[defaulted].mean()
    )


@pytest.mark.parametrize(("distances", "ratio"), [([1, 2, 3], 1), ([3, 2, 1], -1), ([2, 2, 2], 0)])
def test_perfect_perverse_and_blind_rankings(distances, ratio):
    profile = DefaultHistory(distances, [True, False, False]).accuracy_profile()
    assert profile.accuracy_ratio == pytest.approx(ratio, abs=1e-15)


@pytest.mark.parametrize(("distances", "cause"), [([2, 1], "rises"), ([1, 1], "twice")])
def test_a_table_that_is_no_falling_function_is_refused(distances, cause):
    with pytest.raises(InvalidInputError, match=cause):
        EdfTable.through(distances, [0.1, 0.01])
