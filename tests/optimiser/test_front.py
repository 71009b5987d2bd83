"""The confirmed front, its check on fresh scenarios, its limits and their export."""

import csv
import io
import itertools
import json
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from alm_engine.errors import InputError
from alm_engine.fund import Allocations
from alm_engine.optimiser import (
    Front,
    FrontLimits,
    check_on_fresh,
    confirm,
    confirmation,
    eased,
    limits_from,
    steer,
)
from alm_engine.optimiser.corners import most_turnover
from alm_engine.reports import Provenance, front_csv, front_to_export, limits_json
from tests.optimiser.funds import BOUNDS, HORIZON, TODAY, SixClassFund, evaluated, searched


def front_of(fund, **changes):
    front = confirm(searched(fund, 30, **changes), fund)
    fund.calls.clear()
    return front


def drawn_within(sampled):
    """By plain rejection: the widest class takes what the others leave."""
    lower, _target, upper = np.array(list(sampled.limits.values())).T
    weights = np.random.default_rng(5).uniform(lower, upper, (50_000, 6))
    widest = (upper - lower).argmax()
    weights[:, widest] += 1 - weights.sum(axis=1)
    return weights[(weights[:, widest] >= lower[widest]) & (weights[:, widest] <= upper[widest])]


def corners_of(lower, upper):
    """Every vertex: all classes but one are at an end, and that one takes what is left."""
    ends = np.array(list(itertools.product(*zip(lower, upper, strict=True))))
    found = np.vstack([ends + np.outer(1 - ends.sum(axis=1), free) for free in np.eye(len(lower))])
    return found[((found >= lower - 1e-12) & (found <= upper + 1e-12)).all(axis=1)]


def test_the_front_is_evaluated_in_full_and_drops_what_rough_estimates_let_in():
    fund = SixClassFund(rough_bias=0.01)
    search = searched(fund, require=["funding_var >= 70%"])
    true = fund.values(search.population[search.on_front].allocations)["funding_var"]
    fund.calls.clear()
    front = confirm(search, fund, also=["volatility"])
    assert (search.population.rough, front.population.rough) == (("funding_var",), ())
    assert {effort for _allocations, _names, effort in fund.calls} == {"full"}
    assert front.scenario_years == HORIZON * evaluated(fund) == HORIZON * (len(true) + 1)
    assert front.failed == (true < 0.7).sum() > 0
    assert len(front.population) + front.failed + front.dominated == len(true)
    for name in ("funding", "funding_var", "volatility"):
        expected = fund.values(front.population.allocations)[name]
        assert front.population.values[name] == pytest.approx(expected)
    # Sorted by funding, a front can only lose on the other criterion.
    assert (np.diff(front.population.values["funding"]) > 0).all()
    assert (np.diff(front.population.values["funding_var"]) < 0).all()
    assert Front.from_json(front.to_json()) == front


def test_when_the_whole_front_fails_in_full_the_others_get_their_chance():
    fund = SixClassFund(rough_bias=0.03)
    search = searched(fund, 0, require=["66% <= funding_var <= 67%"])
    front = confirm(search, fund)
    true = fund.values(front.population.allocations)["funding_var"]
    assert 0.66 <= true.min() <= true.max() <= 0.67


@pytest.mark.parametrize("bias", [0, 0.02, -0.02, 0.3])
def test_easing_to_the_level_named_gives_a_front_whatever_the_rough_estimates_say(bias):
    fund = SixClassFund(rough_bias=bias)
    search = searched(fund, require=["funding_var >= 90%"])
    with pytest.raises(InputError, match="Ease them to the levels reached") as refusal:
        confirm(search, fund)
    named = re.fullmatch(
        r"Funding var must be at least 90.00%; the nearest level reached is (.+%)\.",
        refusal.value.problems[1],
    )[1]
    settings = eased(search.settings, fund.indicators, confirmation(search, fund).missed)
    assert (
        settings.requirements == settings.changed(require=[f"funding_var >= {named}"]).requirements
    )
    front = confirm(steer(search, fund, settings), fund)
    reached = fund.values(front.population.allocations)["funding_var"]
    assert 0 <= reached.min() - float(named[:-1]) / 100 < abs(bias) + 0.001


def test_the_compromise_is_nearest_to_the_ideal():
    front = front_of(SixClassFund())
    values = np.column_stack(list(front.population.values.values()))
    distances = np.linalg.norm((values.max(axis=0) - values) / np.ptp(values, axis=0), axis=1)
    assert front.compromise == distances.argmin()
    assert 0 < front.compromise < len(values) - 1


def test_fresh_scenarios_show_the_gap_and_who_still_passes():
    fund, fresh = SixClassFund(), SixClassFund(shift=-0.01)
    front = confirm(searched(fund, require=["funding >= 92%"]), fund, also=["volatility"])
    checked = check_on_fresh(front, fresh)
    assert [names for _allocations, names, _effort in fresh.calls] == [("funding", "funding_var")]
    gap = checked.gaps["funding"]
    assert (gap.mean, gap.largest, gap.se) == pytest.approx((-0.01, -0.01, 0.001 * 2**0.5))
    passing = (front.population.values["funding"] >= 0.93).mean()
    assert 0 < checked.share_feasible == checked.share_on_front == passing < 1


@pytest.mark.parametrize(
    ("changes", "meets"),
    [
        ({"require": ["concentration <= 26%"]}, lambda w: (w**2).sum(axis=1) <= 0.26),
        ({"require": ["illiquidity <= 13%"]}, lambda w: w[:, 5] + 0.2 * w[:, 2] <= 0.13),
        ({"limits": ["equity + property <= 25%"]}, lambda w: w[:, 4] + w[:, 5] <= 0.25 + 1e-9),
        ({"turnover": 0.2}, lambda w: np.abs(w - TODAY).sum(axis=1) <= 0.2 + 1e-9),
    ],
)
def test_limits_report_the_share_that_passes_and_offer_tighter_ones(changes, meets):
    fund = SixClassFund()
    front = front_of(fund, **changes)
    limits = limits_from(front, fund, samples=300)
    weights = front.population.weights
    envelope, tighter = (
        np.array(list(each.limits.values())).T for each in (limits.envelope, limits.tighter)
    )
    assert envelope == pytest.approx(
        np.array([weights.min(0), weights[limits.target], weights.max(0)])
    )
    assert limits.envelope.share_met < 1
    assert limits.envelope.share_met == pytest.approx(
        meets(drawn_within(limits.envelope)).mean(), abs=0.08
    )

    assert limits.tighter.met == limits.tighter.sampled == 300
    assert meets(drawn_within(limits.tighter)).mean() > 0.985
    assert meets(corners_of(tighter[0], tighter[2])).all()
    assert (np.diff(tighter, axis=0) >= 0).all()
    assert np.array_equal(tighter, tighter.round(3))
    assert tighter[1].sum() == pytest.approx(1, abs=1e-12)
    assert tighter[1] == pytest.approx(envelope[1], abs=0.002)
    assert (tighter[0] >= np.minimum(envelope[0], tighter[1])).all()
    assert (tighter[2] <= np.maximum(envelope[2], tighter[1])).all()
    assert (tighter[2] - tighter[0]).sum() > 0.4 * (envelope[2] - envelope[0]).sum()

    asked = [len(each) for each, names, _effort in fund.calls if "funding" in names]
    assert (asked, {effort for *_what, effort in fund.calls}) == ([1], {"full"})
    assert limits.scenario_years / HORIZON == evaluated(fund) <= 3 * 300
    assert FrontLimits.from_json(limits.to_json()) == limits_from(front, fund, samples=300)


@given(st.integers(0, 10**6))
def test_the_largest_turnover_in_a_box_is_that_of_its_worst_corner(seed):
    random = np.random.default_rng(seed)
    today, middle = random.dirichlet(np.ones(5), 2)
    box = (middle + [[-0.3], [0.3]] * random.random((2, 5))).clip(0, 1)
    worst = np.abs(corners_of(*box) - today).sum(axis=1).max()
    assert most_turnover(box, today) == pytest.approx(worst)


def test_the_first_releases_rule_still_gives_what_that_release_gave():
    fund = SixClassFund()
    rules = {"limits": ["equity + property <= 30%"], "require": ["concentration <= 26%"]}
    found = limits_from(front_of(fund, turnover=0.3, **rules), fund, rounded=False)
    then = [0.16, 0.3581269455, 0.2643274093, 0.0129461268, 0.1698019982, 0.1301980018]
    assert [each.max for each in found.tighter.limits.values()] == pytest.approx(then, abs=1e-9)


def test_a_weight_fixed_between_two_round_ones_stays_where_it_is():
    fund = SixClassFund()
    front = front_of(fund, bounds=BOUNDS | {"cash": (0.0325, 0.0325)})
    assert limits_from(front, fund).tighter.limits["cash"] == pytest.approx([0.0325] * 3)


class Pitted(SixClassFund):
    """Illiquidity is as good as random, so that no box is free of failures."""

    def values(self, allocations):
        return super().values(allocations) | {"illiquidity": (1e7 * allocations.weights[:, 4]) % 1}


def test_tighter_limits_claim_only_the_allocations_really_tried():
    fund = Pitted()
    front = front_of(fund, require=["illiquidity <= 50%"])
    tighter = limits_from(front, fund).tighter
    lower, target, upper = np.array(list(tighter.limits.values())).T
    tried = np.vstack([target, *(allocations.weights for allocations, *_rest in fund.calls)])
    tried = np.unique(tried[((tried >= lower) & (tried <= upper)).all(axis=1)], axis=0)
    assert tighter.met == tighter.sampled == len(tried)
    assert fund.values(Allocations(tried))["illiquidity"].max() <= 0.5


def test_limits_that_leave_no_room_cost_one_evaluation():
    fund = SixClassFund()
    limits = limits_from(front_of(fund, turnover=0, require=["funding >= 50%"]), fund)
    assert np.allclose(np.array(list(limits.tighter.limits.values())).T, TODAY)
    assert (limits.envelope.share_met, evaluated(fund)) == (1, 1)


def test_samples_share_the_levers_of_the_target_chosen():
    fund = SixClassFund()
    front = front_of(fund, require=["funding >= 90%"], genes={"index_linked_share": (0, 1)})
    share = front.population.levers["index_linked_share"][2]
    assert limits_from(front, fund, target=2).levers == {"index_linked_share": share}
    assert all((call[0].levers["index_linked_share"] == share).all() for call in fund.calls)


@pytest.mark.parametrize("wrong", [{"target": -1}, {"target": 60}, {"samples": 0}])
def test_a_wrong_row_or_number_of_samples_is_refused(wrong):
    fund = SixClassFund()
    with pytest.raises(InputError, match=r"from [01] to"):
        limits_from(confirm(searched(fund, 1), fund), fund, **wrong)


def test_the_export_holds_the_front_its_limits_and_how_far_to_trust_them():
    fund = SixClassFund()
    genes = {"index_linked_share": (0.5, 0.5), "rebalancing_period": (3, 3), "final_weights": {}}
    front = front_of(
        fund, limits=["equity + property <= 25%"], require=["funding >= 80%"], genes=genes
    )
    found, fresh = limits_from(front, fund), check_on_fresh(front, SixClassFund(shift=-0.01))
    table, limits = front_to_export(front, found, fund, fresh)

    document = json.loads(limits_json(limits, Provenance()))
    assert document["limits"] == {
        name: each._asdict() for name, each in found.envelope.limits.items()
    }
    words = " ".join([document["basis"], *document["notes"]])
    for expected in (
        "equity + property <= 25%; funding >= 80%",
        f"{found.envelope.met} of 100",
        "Tighter limits",
        "50% of the bonds",
        "every 3 years",
        "glide path",
        "Funding moves by −1.000 pt",
    ):
        assert expected in words

    lines = list(csv.DictReader(io.StringIO(front_csv(table, Provenance()).decode())))
    weights = np.array([[float(line[f"w_{name}"]) for name in BOUNDS] for line in lines])
    assert np.array_equal(weights, front.population.weights)
    assert [float(line["funding_se"]) for line in lines] == pytest.approx([0.001] * len(lines))

    table, tighter = front_to_export(front, found, fund, tighter=True)
    aim = np.array([[each.target for each in tighter.classes.values()]])
    assert np.array_equal(table.allocations.weights[[table.target]], aim)
    at_aim = fund.values(Allocations(aim, front.population[[table.target]].allocations.levers))
    assert table.estimates["funding"].value[table.target] == pytest.approx(at_aim["funding"][0])
    assert tighter.classes["equity"].max == found.tighter.limits["equity"].max
    assert "100 of 100" in tighter.notes[0]
