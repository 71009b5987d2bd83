import numpy as np
import pytest
from scipy import stats

from alm_engine.frontier import Assumptions, Market, Room, catalano
from alm_engine.frontier.diagnostics import normality, sobol_indices
from alm_engine.frontier.robustness import resampled, shocked_picks
from alm_engine.frontier.utility import UTILITIES, best_for_utility

PRESET = catalano()


def test_only_the_skewed_class_fails_the_normality_test():
    normal = stats.norm.ppf((np.arange(200) + 0.5) / 200)
    tests = normality(Market.of("abc", np.column_stack([normal, np.exp(normal), 0 * normal])))
    assert tests["a"].p_value > 0.9
    assert tests["b"].p_value < 1e-6
    assert "c" not in tests


def test_sobol_indices_are_shares_of_squared_slopes_when_risk_is_nearly_linear():
    market, today = PRESET.market(), np.array([*PRESET.today.values()])
    marginal = 2.5758 * market.covariance @ today / market.volatility(today) - market.mean
    slopes = (marginal - marginal.mean()) ** 2
    for indices in sobol_indices(market, today):
        assert indices == pytest.approx(slopes / slopes.sum(), abs=0.01)


def test_a_shocked_pick_follows_the_shock():
    market = PRESET.market()
    room = Room.of(market.names, PRESET.today, 0.15)
    for what, sign in ("mean", 1), ("volatility", -1):
        picks = shocked_picks(market, room, "volatility", ["Equity"], what)
        equity = sign * np.array([each["same_risk"][0] for each in picks.values()])
        assert equity[-1] > equity[0] + 0.05


def test_resampling_doubts_a_short_history_and_trusts_a_long_one():
    noise = np.random.default_rng(2).standard_normal((5000, 3))
    returns = np.array([0.0, 0.01, 0.02]) + 0.1 * noise
    short = returns[:12] - returns[:12].mean(axis=0) + [0.0, 0.01, 0.02]
    room = Room.of("abc", {"a": 0.6, "b": 0.3, "c": 0.1})
    doubtful, sure = (resampled(Market.of("abc", each), room) for each in (short, returns))
    assert doubtful.beats_equal < 0.75
    assert sure.beats_equal == sure.beats_today == 1
    assert doubtful.frontier[-1].max() < 0.7  # the boldest is spread, where the exact one is not
    assert sure.frontier[-1] == pytest.approx([0, 0, 1], abs=1e-6)


def test_exponential_utility_of_normal_returns_is_mean_variance():
    classes = {"a": {"mean": 0.06, "volatility": 0.15}, "b": {"mean": 0.02, "volatility": 0.05}}
    market = Assumptions.parse({"classes": classes, "correlations": [[1, 0], [0, 1]]}).market()
    best = best_for_utility(market, Room.of(market.names), "exponential", 5)
    share = (0.04 / 5 + 0.05**2) / (0.15**2 + 0.05**2)
    assert best.weights[0] == pytest.approx(share, abs=2e-3)
    variance = market.volatility(best.weights) ** 2
    assert best.equivalent == pytest.approx(best.weights @ market.mean - 2.5 * variance, abs=5e-5)


@pytest.mark.parametrize(
    ("utility", "aversion", "stake"),
    [("power", 1, 0.2), ("power", 2, (1.5**0.5 - 1) / (1.5**0.5 + 1)), ("quadratic", 2, 0.1)],
)
def test_the_stake_on_a_favourable_coin(utility, aversion, stake):
    # Double or nothing, won six times in ten: Kelly's criterion and its relatives.
    market = Market.of("ab", np.array([[1.0, 0.0]] * 6 + [[-1.0, 0.0]] * 4))
    best = best_for_utility(market, Room.of("ab"), utility, aversion)
    assert best.weights[0] == pytest.approx(stake, abs=1e-4)
    assert UTILITIES[utility].equivalent(np.full(3, 0.04), aversion) == pytest.approx(0.04)
