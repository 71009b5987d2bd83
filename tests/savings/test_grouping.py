import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from alm_engine.savings.grouping import group
from tests.kit.plain import plain_study
from tests.kit.references.savings.valuation import Valuer
from tests.kit.references.savings.views import Strategy, real_world
from tests.savings.support import allocation, line, point, projected, solvency_run, study_of

CLASSES = {"equity": {"kind": "equity"}, "cash": {"kind": "cash"}}
_ROWS = st.tuples(st.integers(0, 5), st.integers(0, 5), st.integers(1, 100), st.integers(0, 2))


@given(st.lists(_ROWS, min_size=1, max_size=30), st.integers(3, 40))
def test_groups_keep_to_their_bands_and_are_exact_when_there_is_room(rows, most):
    table = np.array(rows)
    labels = group(table[:, :2] / 10, table[:, 2] / 1, table[:, 3], most)
    kinds = {(*row[:2], row[3]) for row in rows}
    assert sorted(set(labels)) == list(range(min(most, len(kinds))))
    assert len(set(zip(labels, table[:, 3], strict=True))) == len(set(labels))
    assert len(set(zip(labels, map(tuple, table[:, [0, 1, 3]]), strict=True))) == len(kinds)


def test_the_cut_falls_in_the_widest_gap():
    values = np.array([[1.0], [9.0], [1.2], [8.5], [0.7]])
    assert group(values, np.ones(5), np.zeros(5, int), 2).tolist() == [0, 1, 0, 1, 0]


def test_profiles_never_mix_guarantee_bands_however_small():
    bands = [(0, 0), (0.001, 0.01), (0.011, 0.02), (0.021, 0.03), (0.031, 0.04), (0.041, 0.06)]
    sizes = [1000, 100, 10, 1, 0.1, 0.01]
    points = [
        point(size, guaranteed_rate=rate, reserve_fee=fee)
        for size, rates in zip(sizes, bands, strict=True)
        for rate in rates
        for fee in (0, 0.03)
    ]
    study = study_of(CLASSES, [line("cash", 5000)], points, grouping={"profiles": 6})
    liabilities = study.fund.model.liabilities
    assert liabilities.reserves == pytest.approx(4 * np.array(sizes))
    guarantees = liabilities.terms(0, 1, "run_off")["guarantee"][1]
    assert guarantees == pytest.approx(np.mean(bands, axis=1))


def test_lots_provided_for_are_grouped_apart():
    lots = [line("equity", 10, 10 + step) for step in range(6)]
    assets = [*lots, line("equity", 10, 10, provision=2), line("cash", 9, portfolio="shareholders")]
    study = study_of(CLASSES, assets, [point(85)], grouping={"lots": 2})
    (sleeve,) = study.fund.model.sleeves
    assert np.array([sleeve.price, sleeve.cost, sleeve.provision]).T.tolist() == [
        [60, 75, 0],
        [10, 12, 2],
    ]


def test_the_error_reported_is_that_against_the_ungrouped_reference():
    lots = [line("equity", 20, cost) for cost in np.linspace(10, 32, 12)]
    rates = np.linspace(0, 0.045, 15)
    points = [point(60, guaranteed_rate=rate, reserve_fee=0.01 - rate / 5) for rate in rates]
    views = {name: {"scenarios": 200} for name in ("asset_view", "solvency")}
    study = study_of(
        CLASSES, [*lots, line("cash", 750)], points, grouping={"lots": 2, "profiles": 6}, **views
    )
    chosen, strategy = allocation(0.25, 0.75), Strategy(np.array([0.25, 0.75]))
    report = study.fund.details(chosen)["grouping"]
    counts = [report[name] for name in ("contracts", "profiles", "lots", "groups_of_lots")]
    assert counts == [15, 6, 12, 2]

    grouped = study.fund.evaluate(chosen, ["book_return"]).estimates["book_return"].value[0]
    exact = real_world(plain_study(study), "asset_view", strategy).summary["book_yield"].mean()
    assert report["book_return_error"] == pytest.approx(grouped - exact)
    grouped = projected(study, solvency_run(study, chosen)).summary("best_estimate").mean()
    exact = Valuer(plain_study(study), strategy).value().summary["best_estimate"].mean()
    assert report["best_estimate_error"] == pytest.approx(grouped / exact - 1)
    assert 1e-7 < abs(report["best_estimate_error"]) < 0.005
