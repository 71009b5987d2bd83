import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from alm_engine.solvency import equity_fall, rates_down, rates_up

ROUNDING = 0.5e-5 + 1e-12  # EIOPA publishes five decimals


def test_shocks_to_the_eiopa_euro_curve_of_december_2025():
    positions = np.array([1, 5, 10, 20, 30, 60]) - 1
    rates = np.zeros(60)
    rates[positions] = [0.02076, 0.02479, 0.02863, 0.03209, 0.03285, 0.03311]
    up = [0.03529, 0.03842, 0.04065, 0.04209, 0.04285, 0.04311]
    down = [0.00519, 0.01339, 0.01975, 0.02278, 0.02375, 0.02521]
    assert rates_up(rates)[positions] == pytest.approx(up, abs=ROUNDING)
    assert rates_down(rates)[positions] == pytest.approx(down, abs=ROUNDING)


@pytest.mark.parametrize("year", [2020, 2022])
def test_shocks_match_eiopa_workbooks_in_every_currency(real_data, year):
    path = real_data / "curves" / f"EIOPA_RFR_{year}1231_Term_Structures.xlsx"
    workbook = CalamineWorkbook.from_path(path)

    def curves(sheet):
        rows = workbook.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        return np.array([row[2:] for row in rows[10:160]], dtype=float).T

    base = curves("RFR_spot_no_VA")
    assert base.shape == (53, 150)
    assert rates_up(base) == pytest.approx(curves("Spot_NO_VA_shock_UP"), abs=ROUNDING)
    assert rates_down(base) == pytest.approx(curves("Spot_NO_VA_shock_DOWN"), abs=ROUNDING)


def test_a_negative_rate_rises_by_a_point_and_does_not_fall():
    assert rates_up([-0.005]) == pytest.approx([0.005])
    assert rates_down([-0.005]) == pytest.approx([-0.005])


@pytest.mark.parametrize(
    ("kind", "falls"),
    [
        ("type_1", [0.29, 0.39, 0.44, 0.49]),
        ("type_2", [0.39, 0.49, 0.54, 0.59]),
        ("infrastructure", [0.223, 0.30, 0.3385, 0.377]),
        ("infrastructure_corporate", [0.268, 0.36, 0.406, 0.452]),
        ("long_term", [0.22] * 4),
    ],
)
def test_equity_falls_follow_the_capped_symmetric_adjustment(kind, falls):
    assert equity_fall(kind, np.array([-0.2, 0, 0.05, 0.2])) == pytest.approx(falls)
