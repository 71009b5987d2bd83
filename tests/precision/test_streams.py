import numpy as np
import pytest
from scipy import stats

from alm_engine.scenarios import BATCH
from alm_engine.scenarios.streams import Stream, normals
from alm_engine.study import Study

SAMPLINGS = ["plain", "antithetic", "sobol"]


def drawn(sampling, batches, years=3, first_batch=0):
    return normals(Stream(7, sampling, first_batch).draws(batches, years, 1), "test", 2)


@pytest.mark.parametrize("sampling", SAMPLINGS)
def test_a_batch_depends_on_its_number_alone(sampling):
    whole = drawn(sampling, range(5), years=9)
    assert np.array_equal(drawn(sampling, range(2, 4)), whole[:, 100:200, :3])
    assert np.array_equal(drawn(sampling, range(1), first_batch=3), whole[:, 150:200, :3])


@pytest.mark.parametrize("sampling", SAMPLINGS)
def test_any_one_scenario_is_made_of_independent_standard_normals(sampling):
    first = drawn(sampling, range(600))[:, 3::BATCH].swapaxes(0, 1).reshape(600, -1)
    assert min(stats.kstest(column, "norm").pvalue for column in first.T) > 0.001
    assert abs(np.corrcoef(first.T) - np.eye(6)).max() < 0.15


def test_the_variance_of_a_mean_is_as_theory_says():
    def variance(sampling):
        return np.exp(drawn(sampling, range(400))[0, :, 0] / 2).reshape(-1, BATCH).mean(1).var()

    spread = np.exp(0.25) * (np.exp(0.25) - 1)
    assert variance("plain") == pytest.approx(spread / BATCH, rel=0.25)
    assert variance("antithetic") == pytest.approx((spread + 1 - np.exp(0.25)) / BATCH, rel=0.25)
    assert variance("sobol") < variance("plain") / 5


def test_sobol_points_fill_every_stratum():
    strata = (stats.norm.cdf(drawn("sobol", range(1), years=40)[:, :32]) * 32).astype(int)
    assert (np.sort(strata, axis=1) == np.arange(32)[:, None]).all()


def test_draws_name_a_fund_and_a_shortcut_does_not(scheme):
    assert scheme.changed(draws="sobol").fund_digest != scheme.fund_digest
    assert scheme.changed(shortcut={"method": "control"}).fund_digest == scheme.fund_digest
    assert (
        Study.from_json(scheme.changed(draws="sobol").to_json()).inputs.stream.sampling == "sobol"
    )
