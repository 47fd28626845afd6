import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine import InvalidInputError, MonteCarlo
from engine.numerics.simulation import simulate


def work(chunk):
    figures = np.column_stack([np.exp(chunk.economy), 1e9 + chunk.random.random(chunk.paths)])
    return figures[:, None], figures


def run(**options):
    kept = []
    return simulate(MonteCarlo(**options), work, draws=1000, gather=kept.append), np.vstack(kept)


def test_chunks_add_up_to_the_moments_of_all_the_paths():
    trace, figures = run(paths=3001)
    assert [moments.paths for moments in trace] == [512, 1024, 2048, 3001]
    for moments in trace:
        own = figures[: moments.paths]
        assert_allclose(moments.mean[0], own.mean(axis=0), rtol=1e-13)
        assert_allclose(
            moments.errors(np.array([1, -2])),
            (own @ [1, -2]).std(ddof=1) / np.sqrt(len(own)),
            rtol=1e-6,
        )


@pytest.mark.parametrize("options", [{}, {"stratified": True}, {"target_error": 0.01}])
def test_the_bits_do_not_depend_on_the_threads(options):
    (*_, alone), figures = run(paths=50_000, **options)
    for threads in (2, 7):
        (*_, shared), same = run(paths=50_000, threads=threads, **options)
        assert np.array_equal(figures, same)
        assert np.array_equal(alone.scatter, shared.scatter)
    assert not np.array_equal(run(paths=50_000, seed=1, **options)[1][:10], figures[:10])


def test_a_run_stops_at_the_first_chunk_that_meets_its_target():
    (*_, last), _ = run(paths=10**6, target_error=0.01)
    (*_, before), _ = run(paths=last.paths - 256)
    assert last.relative_errors() <= 0.01 < before.relative_errors()


def test_strata_weigh_back_to_the_normal():
    (*_, moments), figures = run(paths=100_001, stratified=True)
    assert moments.paths == 100_032
    assert abs(moments.mean[0, 0] - np.exp(0.5)) < 4 * moments.errors(np.array([1, 0]))
    assert np.mean(figures[:, 0] < np.exp(-1.645)) == pytest.approx(1 / 3, abs=0.01)


def test_too_few_paths_are_refused():
    with pytest.raises(InvalidInputError, match="2,048"):
        MonteCarlo(paths=1000, stratified=True)
