"""Which way the figures move, each for a reason that an actuary would give."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

from alm_engine.common.i18n import speaking
from alm_engine.fund import Allocations
from alm_engine.fund.conditions import NO_SHOCK
from alm_engine.savings.orsa import SavingsOutlook
from alm_engine.savings.solvency_view import assess
from alm_engine.savings.valuation import base_run, valuation_world
from alm_engine.scoring import complete_allocation
from alm_engine.study import Shock, load_study, write_example
from app import main
from tests.savings.cases import CLASSES, WEIGHTS, varied_fund
from tests.savings.support import STILL, allocation, today


def value(study, name, allocations=None):
    return study.fund.evaluate(allocations or today(study), [name]).estimates[name].value


def now(study, shock=NO_SHOCK):
    return study.fund.solvency(today(study), shock, elapsed=0).as_json()


def changed(study, section, **keys):
    return study.changed(**{section: getattr(study.settings, section).changed(**keys)})


@pytest.fixture(scope="module")
def quick(example):
    return changed(example, "solvency", scenarios=200)


def test_more_equity_lowers_the_ratio_now(quick):
    """It costs capital at once, and earns nothing on the day that it is bought."""
    mixes = [
        complete_allocation({"equity": w}, quick.fund.classes, None) for w in (0.04, 0.08, 0.12)
    ]
    assert np.all(np.diff(value(quick, "solvency_ratio_now", Allocations(np.array(mixes)))) < -0.1)


def test_a_rate_spike_lowers_the_wealth_floor(example):
    """Bonds lose a tenth of their value, while the policies can still leave at par."""
    study = example.changed(shocks={"spike": "rate_spike"})
    assert value(study, "wealth_floor@spike") < value(study, "wealth_floor") - 0.02


def test_a_wider_purchase_spread_does_not_raise_the_later_own_funds(quick):
    """A spread pays for a risk, so on a path with no risk it must bring nothing."""

    def own_funds(spread):
        bonds = quick.settings.classes["corporate"]
        wider = bonds.changed(purchase=bonds.purchase.changed(spread=spread))
        study = quick.changed(classes={**quick.settings.classes, "corporate": wider})
        return study.fund.solvency(today(study)).own_funds[0, 0]

    assert own_funds(0.045) <= own_funds(0.009) <= own_funds(0.0)


def test_fixed_expenses_raise_the_mass_lapse_charge(quick):
    """Those who leave take their fees with them, and leave part of their costs behind."""
    variable = changed(quick, "expenses", fixed_share=0)
    assert now(quick)["scr"]["life"]["lapse"] > now(variable)["scr"]["life"]["lapse"] + 2e6


def test_a_mix_of_ratings_is_charged_between_its_best_and_its_worst():
    """The class holds BBB, unrated and AA bonds, so buying more of it keeps all three."""

    def charge(**purchase):
        study = varied_fund()
        credit = {"kind": "fixed_bond", "purchase": {"maturity": 4, **purchase}}
        study = study.changed(classes=CLASSES | {"credit": credit})
        bought = allocation(*(0.9 if name == "credit" else 0.01 for name in CLASSES))
        return study.fund.solvency(bought).as_json()["scr"]["market"]["spread"]

    assert charge(rating=1) < charge(rating=2) < charge() < charge(rating=4)


@pytest.mark.parametrize(
    ("day", "stated", "rules", "titles"),
    [
        ("2025-12-31", None, (2026, 2027), ["at 31 Dec 2025, 2026 rules", "in 2027, 2027 rules"]),
        ("2025-01-29", None, (2026, 2026), ["at 29 Jan 2025, 2026 rules", "in 2027, 2026 rules"]),
        ("2027-01-30", None, (2027, 2027), ["at 30 Jan 2027, 2027 rules", "in 2029, 2027 rules"]),
        ("2025-12-31", 2026, (2026, 2026), ["2025, 2026 rules", "in 2027, what-if: 2026 rules"]),
        ("2025-12-31", 2027, (2027, 2027), ["2025, what-if: 2027 rules", "in 2027, 2027 rules"]),
    ],
)
def test_each_ratio_is_under_the_rules_of_its_date_and_says_so(day, stated, rules, titles):
    study = varied_fund(valuation_date=day, solvency={"regime": stated, "roll_forward_years": 2})
    details, names = study.fund.details(today(study)), ["solvency_ratio_now", "solvency_ratio"]
    assert (details["solvency_today"]["regime"], details["solvency"]["regime"]) == rules
    assert value(study, names[0]) == details["solvency_today"]["ratio"]
    assert value(study, names[1]) == value(study, f"solvency_ratio_{rules[1]}")
    for name, title in zip(names, titles, strict=True):
        assert study.fund.indicators[name].title.endswith(title)


def test_the_orsa_changes_rules_on_their_date():
    def path(**solvency):
        outlook = SavingsOutlook(varied_fund(markets=STILL, solvency=solvency, orsa={"years": 2}))
        return list(outlook.path(allocation(*WEIGHTS), NO_SHOCK).values[0])

    before, after = path(regime=2026), path(regime=2027)
    assert path() == [*before[:2], after[2]]
    assert before[2] != after[2]


def test_the_chance_of_low_own_funds_is_named_by_its_threshold(example):
    indicator = example.fund.indicators["ruin_probability"]
    assert indicator.title == "Chance of own funds below 95% of today's"
    with speaking("fr"):
        assert "95\N{NO-BREAK SPACE}%" in indicator.title.replace("\u202f", "\xa0")


@pytest.fixture(scope="module")
def moved_curves(quick, tmp_path_factory):
    """The example's file, and its whole curve moved by so many points."""
    folder = tmp_path_factory.mktemp("curves")
    for points in -2, 0, 2:
        rows = (
            f"{k},{rate + points / 100!r}" for k, rate in enumerate(quick.curve.rates.tolist(), 1)
        )
        (folder / f"{points}.csv").write_text("\n".join(["maturity,rate", *rows]))
    return write_example("savings", folder), lambda points: folder / f"{points}.csv"


@pytest.mark.parametrize("points", [-2, 2])
def test_a_repriced_curve_equals_the_same_move_as_a_shock(quick, moved_curves, points):
    """Either way the bonds keep their spreads and their book values, on the same new curve."""
    file, curve = moved_curves
    study = load_study(
        file, overrides=["solvency.scenarios=200"], curve=curve(points), reprice=True
    )
    fund, shocked = study.fund, now(quick, Shock(rates=points / 100))
    assert now(study)["assets"] == pytest.approx(shocked["assets"], rel=1e-9)
    # After a shock the fund goes back to its old weights in the first year, so this one must too.
    run = base_run(fund.model, fund.model.opening, today(quick), valuation_world(fund.model, 0))
    repriced = assess(fund.model, fund.exposures, run)
    assert repriced.ratio[0, 0] == pytest.approx(shocked["ratio"], abs=0.001)
    assert study.cautions() == []


@pytest.mark.parametrize(("points", "warned"), [(-2, True), (0, False), (2, True)])
def test_prices_that_do_not_fit_the_curve_are_warned_of(moved_curves, points, warned):
    file, curve = moved_curves
    small = [f"--set={view}.scenarios=100" for view in ("solvency", "asset_view")]
    arguments = ["evaluate", str(file), "--json", *small, "--set=shocks={}", "--curve"]
    result = CliRunner().invoke(main, [*arguments, str(curve(points))])
    assert json.loads(result.stdout)["solvency_today"]["assets"] == pytest.approx(2.21e9, rel=1e-4)
    assert ("implausible spreads (Government bonds" in result.stderr) == warned


def test_reprice_needs_a_curve(moved_curves):
    result = CliRunner().invoke(main, ["evaluate", str(moved_curves[0]), "--reprice"])
    assert (result.exit_code, "add --curve" in result.stderr) == (2, True)
