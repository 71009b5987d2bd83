import numpy as np
import pytest

from alm_engine.errors import InputError
from alm_engine.fund.paths import Profile
from alm_engine.review.comparison import compare, paths_of
from alm_engine.review.comparison.candidates import held_today
from tests.pension import support as schemes
from tests.savings import cases
from tests.savings import support as funds

SCENARIOS = ["central", "adverse", 1, 77]


def lines_of(study, allocation, scenario):
    """By `statement.line`."""
    return {
        f"{each.key}.{line.key}": line.values
        for each in paths_of(study).accounts(allocation, scenario).statements
        for line in (*each.lines, each.total)
        if line
    }


def indicator(study, allocation, name):
    return study.fund.evaluate(allocation, [name]).estimates[name]


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_the_accounts_balance_add_up_and_roll_from_year_to_year(case, scenario):
    study, allocation = case
    accounts = paths_of(study).accounts(allocation, scenario)
    assets, liabilities = (each.total.values for each in accounts.statements[:2])
    assert assets == pytest.approx(liabilities, rel=1e-11)
    for each in filter(lambda each: each.total, accounts.statements):
        summed = np.sum([line.values for line in each.lines], axis=0)
        assert np.isfinite(summed[1:]).all()
        assert summed == pytest.approx(each.total.values, abs=1e-11 * assets[0], nan_ok=True)
        if each.total.key == "closing":
            assert each.lines[0].values[2:].tolist() == each.total.values[1:-1].tolist()
    assert accounts.balance


def test_accounts_with_a_line_missing_do_not_balance(case):
    study, allocation = case
    accounts = paths_of(study).accounts(allocation, "central")
    for place in (1, 2):
        statements = list(accounts.statements)
        statements[place] = statements[place].replaced(lines=statements[place].lines[1:])
        assert not accounts.replaced(statements=tuple(statements)).balance


def test_the_savings_accounts_open_on_the_books_before_any_trade_or_shock(savings):
    lines = lines_of(*savings, "adverse")
    reserves = sum(each["reserve"] for each in cases.POLICIES)
    assert lines["liabilities.reserves"][0] == lines["reserves.opening"][1] == reserves
    assert lines["rates.opening_reserves"][1] == pytest.approx(0.8 * reserves)
    held = lines["market_value.total"][0] + lines["own_funds.opening"][1]
    assert held == pytest.approx(sum(each["market_value"] for each in cases.ASSETS))


@pytest.mark.parametrize("name", ["credited_rate", "financial_margin"])
def test_a_savings_fan_averages_to_its_indicator(savings, name):
    study, allocation = savings
    series, expected = (
        paths_of(study).profile(allocation).series_of(name),
        indicator(*savings, name),
    )
    assert series.mean[1:].mean() == pytest.approx(expected.value[0], rel=1e-10)
    assert series.summary.batches == pytest.approx(expected.batches, rel=1e-10)


def test_the_funding_fan_ends_on_its_indicators(pension):
    study, allocation = pension
    study = study.changed(projection=study.settings.projection.changed(quantile=0.05))
    funding = paths_of(study).profile(allocation).series_of("funding")
    assert funding.mean[0] == pytest.approx(0.89)
    assert funding.mean[-1] == pytest.approx(indicator(study, allocation, "funding").value[0])
    low = indicator(study, allocation, "funding_var").value[0]
    assert funding.percentiles[0, -1] == pytest.approx(low)


def test_a_numbered_scenario_is_the_one_behind_the_fan(case):
    study, allocation = case
    profile, count = paths_of(study).profile(allocation), paths_of(study).scenarios
    key = {"savings": "own_funds.closing", "pension": "rates.funding"}[study.settings.model]
    worst, bad, middle = (lines_of(study, allocation, n)[key][-1] for n in profile.notable)
    low, lower, median, upper, _high = profile.series[0].percentiles[:, -1]
    assert worst < low <= bad < lower < median <= middle < upper
    assert max(profile.notable) <= count


def test_a_scenario_shows_the_markets_that_its_accounts_met():
    study = funds.study_of(
        {"equity": {"kind": "equity"}, "cash": {"kind": "cash"}},
        [funds.line("cash", 110)],
        [funds.point(100)],
        expenses={"on_assets": 0},
    )
    lines = lines_of(study, funds.allocation(0, 1), 77)
    assert lines["rates.book_yield"][1:] == pytest.approx(lines["markets.one_year_rate"][:-1])
    assert np.ptp(lines["markets.one_year_rate"]) > 0.005


def test_the_fixed_scenarios_are_those_of_markets_with_nothing_random(savings, pension):
    study, allocation = savings
    still = study.changed(
        markets=study.settings.markets.without_volatility(),
        shocks={"bad": study.settings.adverse},
    )
    margin = paths_of(study).profile(allocation).series_of("financial_margin")
    for path, name in (
        (margin.central, "financial_margin"),
        (margin.adverse, "financial_margin@bad"),
    ):
        assert path[1:].mean() == pytest.approx(indicator(still, allocation, name).value[0])

    study, allocation = pension
    still = study.changed(markets=study.settings.markets.without_volatility())
    # Only equity is random here: random rates would also give today's real curve a convexity.
    ahlgrim = still.settings.markets.ahlgrim
    risky = ahlgrim.parameters.changed(equity=study.settings.markets.ahlgrim.parameters.equity)
    study = study.changed(markets={"ahlgrim": ahlgrim.changed(parameters=risky)})
    final = paths_of(study).profile(allocation).outcomes[0]
    assert final.central == pytest.approx(indicator(still, allocation, "funding").value[0])
    assert final.adverse == pytest.approx(indicator(still, allocation, "funding_stressed").value[0])


def test_the_discounted_margin_of_a_cash_fund_is_its_share_of_the_interest():
    study = funds.study_of(
        {"equity": {"kind": "equity"}, "cash": {"kind": "cash"}},
        [funds.line("cash", 110)],
        [funds.point(100, profit_share=0.9, reserve_fee=0.0)],
        mortality=funds.deaths(lambda age: 0.0),
        asset_liability_view={"generator": "three_factor"},
        crediting={"market_spread": 0.1},  # so that all profit share is credited at once
        **funds.FRICTIONLESS,
    )
    profile = paths_of(study).profile(funds.allocation(0, 1))
    expected = sum(100 * 1.027 ** (year - 1) * 0.003 / 1.03**year for year in range(1, 11))
    assert profile.outcomes[0].central == pytest.approx(expected)
    assert profile.first_alarm("central") is None


def test_the_last_year_realises_the_insurers_share_of_the_gains(savings):
    lines = lines_of(*savings, "central")
    gains, book = lines["market_value.gains"][-1], lines["assets.total"][-1]
    theirs = lines["liabilities.reserves"][-1] + lines["liabilities.profit_sharing_reserve"][-1]
    kept = gains * (1 - savings[0].fund.model.rules.profit_share * theirs / book)
    capitalised = lines["capitalisation_reserve.capitalised"][1:].sum()
    prices = savings[0].curve.prices(10)
    expected = lines["margin.margin"][1:] @ prices[1:] + (kept + capitalised) * prices[-1]
    assert gains > 0
    assert paths_of(savings[0]).profile(savings[1]).outcomes[0].central == pytest.approx(expected)


def test_the_alarm_is_the_first_negative_margin_in_the_accounts(savings):
    margins = lines_of(*savings, "adverse")["margin.margin"]
    profile = paths_of(savings[0]).profile(savings[1])
    assert margins[1] < 0
    assert profile.first_alarm("adverse") == 1
    assert profile.outcomes[1].adverse == margins[1:].min()


def test_every_total_of_a_waterfall_is_the_sum_of_what_comes_before(case):
    study, allocation = case
    if study.settings.model == "savings":
        added = dict.fromkeys(("market", "default", "life", "health", "operational"), 2.0)
        view = study.settings.solvency.changed(
            additions=added, other_own_funds=3, surplus_funds=True
        )
        study = study.changed(solvency=view)
    for waterfall in paths_of(study).profile(allocation).waterfalls:
        level, *_others = (bar.amount for bar in waterfall.bars)
        for bar in waterfall.bars[1:]:
            if bar.total:
                assert bar.amount == pytest.approx(level)
            else:
                level += bar.amount
        assert waterfall.bars[-1].total


def test_the_waterfalls_end_on_the_solvency_ratio(savings):
    own_funds, required = paths_of(savings[0]).profile(savings[1]).waterfalls
    ratio = own_funds.bars[-1].amount / required.bars[-1].amount
    assert ratio == pytest.approx(indicator(*savings, "solvency_ratio").value[0])
    assert next(bar for bar in required.bars if bar.label == "Diversification").amount < 0


def test_trades_and_their_costs_net_to_nil_and_reach_the_weights(case):
    study, allocation = case
    trades = paths_of(study).profile(allocation).trades
    held, change, cost = np.array([(t.held, t.change, t.cost) for t in trades]).T
    assert cost.sum() > 0
    assert change.sum() + cost.sum() == pytest.approx(0, abs=1e-12 * held.sum())
    after = [
        sum(t.held + t.change for t in trades if t.subject == each.label)
        for each in study.fund.classes
    ]
    assert after / held.sum() == pytest.approx(
        allocation.weights[0], abs=cost.sum() / held.sum() + 1e-12
    )
    idle = paths_of(study).profile(held_today(study)).trades
    assert [each.change for each in idle] == pytest.approx(0 * held, abs=1e-12 * held.sum())


def test_a_sale_realises_its_share_of_the_gain():
    study = funds.study_of(
        {"equity": {"kind": "equity", "dealing_cost": 0.01}, "cash": {"kind": "cash"}},
        [funds.line("equity", 60, 40), funds.line("cash", 60), funds.line("cash", 9, **cases.OWN)],
        [funds.point(100)],
    )
    sale, cash = paths_of(study).profile(funds.allocation(0.25, 0.75)).trades
    assert (sale.change, sale.gain, sale.cost, cash.change) == pytest.approx((-30, 10, 0.3, 29.7))


def test_a_closed_scheme_earns_its_interest_and_nothing_else(tmp_path):
    study = schemes.study_of(tmp_path, markets=schemes.STILL_MARKETS)
    lines = lines_of(study, schemes.allocation(0.2, 0.1, 0.4, 0.3, rebalancing_period=4), "central")
    growth = np.expm1(schemes.INFLATION + schemes.REAL_RATE)
    for side, earned in ("asset_movement", "return"), ("liability", "revaluation"):
        assert lines[f"{side}.{earned}"][1:] == pytest.approx(growth * lines[f"{side}.opening"][1:])
    for nil in "asset_movement.costs", "liability.accrual":
        assert lines[nil][1:] == pytest.approx(0, abs=1e-8)


def test_a_scheme_that_runs_dry_books_the_benefits_left_unpaid(tmp_path):
    study = schemes.study_of(tmp_path, markets=schemes.STILL_MARKETS, assets={"funding": 0.1})
    lines = lines_of(study, held_today(study), "central")
    assert lines["assets.total"][-1] == lines["assets.cash"][-1] == 0
    assert lines["asset_movement.unpaid"][-1] == pytest.approx(
        -lines["asset_movement.benefits"][-1]
    )
    assert lines["asset_movement.costs"][1:] == pytest.approx(0, abs=1e-8)


def test_the_first_years_dealing_costs_are_those_of_the_trades(pension):
    cost = sum(each.cost for each in paths_of(pension[0]).profile(pension[1]).trades)
    assert lines_of(*pension, 3)["asset_movement.costs"][1] == pytest.approx(-cost)


@pytest.mark.parametrize("scenario", [0, 201, "worst"])
def test_a_scenario_that_does_not_exist_is_refused(pension, scenario):
    with pytest.raises(InputError, match="from 1 to 200"):
        paths_of(pension[0]).accounts(pension[1], scenario)


def test_the_adverse_shock_changes_no_indicator(savings):
    study, _allocation = savings
    other = study.changed(adverse="double_hit")
    assert (other.fund_digest, paths_of(other).adverse.equity) == (study.fund_digest, -0.35)
    assert other.digest != study.digest


def test_a_profile_travels_as_json(case):
    study, allocation = case
    profile = compare(study, {"Other": allocation}).others[0].profile
    assert Profile.from_json(profile.to_json()) == profile
