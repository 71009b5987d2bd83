from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from alm_engine.fund import Estimate, Indicator
from alm_engine.fund.intervals import interval
from alm_engine.fund.sampling import mean_of
from alm_engine.reports.figures import with_error
from alm_engine.review.precision.counts import with_scenarios
from alm_engine.savings.direction import across_directions
from alm_engine.savings.valuation import jackknife, samples
from alm_engine.solvency import Charge
from tests.kit.bands import RISK, error_over_spread, least_share
from tests.kit.coverage import LEAST_COVERAGE, Coverage, figures

MEAN = Indicator("mean", "Mean", "", "higher", "performance", decimals=1)
CHANCE = replace(MEAN, trials=1000)


def events(count):
    """Spread over the batches as chance would, 200 times."""
    random = np.random.default_rng(count)
    return mean_of((random.random((200, 1000)).argsort(axis=1) < count).astype(float))


def test_few_batches_take_students_interval():
    batches = np.array([[0.1, 0.4, 0.2, 0.5]])
    expected = stats.ttest_1samp(batches[0], 0).confidence_interval()
    assert np.ravel(interval(MEAN, Estimate(batches.mean(1), batches))) == pytest.approx(expected)


@pytest.mark.parametrize("count", [0, 8, 300, 1000])
def test_a_probability_takes_wilsons_interval(count):
    share, level = count / 1000, 2 * stats.norm.cdf(stats.t.ppf(0.975, 19)) - 1
    binomial = np.sqrt(share * (1 - share) / 1000 * 19) * np.array([[1, -1] * 10])
    expected = stats.binomtest(count, 1000).proportion_ci(level, "wilson")
    found = interval(CHANCE, Estimate(np.array([share]), share + binomial))
    assert np.ravel(found) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("chance", [0.00016, 0.0005, 0.002, 0.006])
def test_a_rare_event_is_covered(chance):
    ends = [interval(CHANCE, events(count)) for count in range(20)]
    covered = [((low <= chance) & (chance <= high)).mean() for low, high in ends]
    assert stats.binom.pmf(range(20), 1000, chance) @ covered >= 0.95


def test_no_ruin_seen_is_not_shown_as_certain(savings):
    ruin = savings.fund.indicators["ruin_probability"]
    assert with_error(ruin, events(0)) == "0.0% (0.0 to 0.4)"


def variances_by_the_rule(lead, jump):
    """Equally likely squares of the error that docs/precision.md prescribes, on 20 batches.

    The unit is the smooth error. Its estimate follows a chi law, and the lead over its own
    error a non-central Student's.
    """
    levels = (np.arange(500) + 0.5) / 500
    other_side = stats.t.sf(abs(stats.nct.ppf(levels, 19, lead)), 19)
    smooth = stats.chi.ppf(levels, 19)[:, None] / np.sqrt(19)
    reaching = (jump + stats.t.ppf(0.95, 19) * smooth) / stats.t.ppf(0.975, 19)
    return (smooth + np.minimum(other_side / 0.05, 1) ** 2 * np.maximum(reaching - smooth, 0)) ** 2


@pytest.mark.parametrize("tie", [-0.8, 0.0, 0.8])
@pytest.mark.parametrize("lead", [0.01, 0.5, 1.0, 1.5, 6.0])
def test_a_ratio_that_jumps_with_the_rate_scenario_is_covered(lead, tie):
    """`lead` is that of the rise in rates, in standard errors; the jump is five of the ratio's.

    `tie` is the correlation of their errors.
    """
    noise = np.random.default_rng(1).normal(size=(2, 600, 1000)) * np.sqrt(1000)
    noise[1] = tie * noise[0] + np.sqrt(1 - tie**2) * noise[1]
    up, smooth = 50 + lead + samples(noise[0]), 3 + 0.02 * samples(noise[1])
    under, down = (smooth + 0.1, smooth), np.full_like(up, 50)
    ratio = np.where(up > down, *under)
    found = jackknife(across_directions(ratio, under, Charge(up, up), Charge(down, down)))
    assert np.array_equal(found.value, ratio[:, 0])
    coverage = Coverage.of(MEAN, [found[[run]] for run in range(600)], np.array([3.1]))
    # Near the change only the floor is promised: docs/precision.md gives the shortfall from 95%.
    assert coverage.covered >= (least_share(600) if lead == 6 else LEAST_COVERAGE)
    variances, wanted = (found.se / 0.02) ** 2, variances_by_the_rule(lead, jump=5)
    noise_of_mean = wanted.std() / np.sqrt(600)
    assert abs(variances.mean() - wanted.mean()) < stats.norm.isf(RISK / 2) * noise_of_mean
    if lead < 1:
        plain = [jackknife(ratio)[[run]] for run in range(600)]
        assert not Coverage.of(MEAN, plain, np.array([3.1])).passes


def test_the_other_ratio_is_covered_when_the_noise_that_hides_it_also_narrows_the_jump():
    """As in the savings example at 4% equity and 4% property, where the rates are all but tied."""
    noise = samples(np.random.default_rng(2).normal(size=(600, 1000)) * np.sqrt(1000))
    up, down = 49.99 + noise, np.full_like(noise, 50)
    under = 3.87 - 0.015 * noise, 3.76 + 0.033 * noise
    ratio = np.where(up > down, *under)
    found = jackknife(across_directions(ratio, under, Charge(up, up), Charge(down, down)))
    assert Coverage.of(MEAN, [found[[run]] for run in range(600)], np.array([3.76])).passes


def test_a_schemes_intervals_cover_a_large_sample(scheme):
    study = with_scenarios(scheme, 500)
    names = ["funding", "funding_var", "worst_funding", "drift"]
    truth = figures(with_scenarios(scheme, 10_000).changed(seed=0), names)
    runs = [figures(study.changed(seed=seed), names) for seed in range(1, 41)]
    low, high = error_over_spread(40, batches=10)
    for name in names:
        indicator = study.fund.indicators[name]
        found = Coverage.of(indicator, [run[name] for run in runs], truth[name].value)
        assert found.covered.mean() >= least_share(40), name
        assert low < found.ratio.mean() < high, name
