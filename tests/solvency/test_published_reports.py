"""Figures from life insurers' Solvency and Financial Condition Reports, in EUR thousand.

CNP Vita Assicura 2024 (PDF pages 108, 122, 123); Athora Italia 2025, which also gives 2024
(9, 88, 90, 96, 153); Banco BPM Vita 2025 (101, 102); Crédit Agricole Vita 2025 (72, 74).
"""

import pytest

from alm_engine import solvency
from alm_engine.solvency import Additions, Charge


def published(amount):
    return pytest.approx(amount, abs=2)


def net_charges(risks, amounts):
    return {risk: Charge(net=amount) for risk, amount in zip(risks, amounts, strict=True)}


@pytest.mark.parametrize(
    ("interest", "others", "reported", "had_rates_fallen"),
    [
        pytest.param(172772, (200205, 79706, 307698, 3069, 48529), 576753, 658913, id="CNP"),
        pytest.param(22709, (19596, 18168, 54314, 0, 9934), 89252, 100284, id="Athora 2025"),
        pytest.param(11287, (16411, 10091, 61882, 0, 4088), 83334, 89119, id="Athora 2024"),
    ],
)
def test_market(interest, others, reported, had_rates_fallen):
    risks = ("equity_type_1", "property", "spread", "concentration", "currency")
    charges, rates = net_charges(risks, others), Charge(net=interest)
    assert solvency.market_module(rates_up=rates, **charges).total.net == published(reported)
    # This one is recomputed from the report's sub-modules, not published.
    falling = solvency.market_module(rates_down=rates, **charges)
    assert falling.total.net == published(had_rates_fallen)


def test_equity_of_cnp_with_infrastructure_in_type_2():
    market = solvency.market_module(
        equity_type_1=Charge(net=73552), equity_type_2=Charge(net=125653) + Charge(net=13388)
    )
    assert market.equity.net == published(200205)


def test_default_of_athora():
    assert solvency.default_charge(12821, 13337) == published(24469)
    assert solvency.default_charge(10327, 11998) == published(20891)


@pytest.mark.parametrize(
    ("amounts", "reported"),
    [
        pytest.param((51184, 14735, 985, 75968, 441940, 10450), 496048, id="CNP net"),
        pytest.param((19772, 2165, 0, 21736, 117974, 1708), 133543, id="Athora net"),
        pytest.param((24423, 1288, 0, 21785, 142014, 1861), 157699, id="Athora gross"),
    ],
)
def test_life(amounts, reported):
    risks = ("mortality", "longevity", "disability", "expense", "mass_lapse", "catastrophe")
    assert solvency.life_module(**net_charges(risks, amounts)).total.net == published(reported)


@pytest.mark.parametrize(
    ("modules", "inputs", "reported"),
    [
        pytest.param(
            [(1067691, 576753), (53518, 53518), (857937, 496048)],
            (0, 92321, 966394, 188067),
            {"bscr": 1545451, "net_bscr": 867945, "adj_tp": -677506, "total": 772198},
            id="CNP",
        ),
        pytest.param(
            [(141241, 89252), (33006, 24469), (157699, 133543)],
            (0, 22693, 97698, 9250),
            {"bscr": 248953, "net_bscr": 187307, "adj_tp": -61646, "total": 200750},
            id="Athora",
        ),
        pytest.param(
            [(374191, 298882), (4504, 4504), (149397, 42850)],
            (520, 73310, 503281, 82043),
            {"bscr": 437752, "net_bscr": 313768, "adj_tp": -123984, "total": 305034},
            id="Banco BPM",
        ),
        pytest.param(  # Without its net modules, the reported adjustment stands in as the cap.
            [(1467105, 0), (3952, 0), (1022431, 0)],
            (0, 131691, 1026389, 127828),
            {"bscr": 1988141, "total": 965615},
            id="Credit Agricole",
        ),
    ],
)
def test_from_modules_to_scr(modules, inputs, reported):
    market, default, life = (Charge(*module) for module in modules)
    health, operational, fdb, deferred_tax = inputs
    capital = solvency.capital_requirement(
        market=solvency.market_module(spread=market),
        life=solvency.life_module(mass_lapse=life),
        default=default,
        fdb=fdb,
        best_estimate=0,
        tax_rate=0.3,  # high enough for the reported tax adjustment to be the cap
        deferred_tax=deferred_tax,
        additions=Additions(health=health, operational=operational),
    )
    assert {name: getattr(capital, name) for name in reported} == published(reported)


@pytest.mark.parametrize(
    ("amounts", "linear", "total"),
    [
        pytest.param((14430272, 966394, 6490511, 178070, 6313578, 772198), 537260, 347489),
        pytest.param((14819487, 1255825, 8494785, 374, 5550293, 965615), 546375, 434527),
    ],
    ids=["CNP", "Credit Agricole"],
)
def test_minimum_capital(amounts, linear, total):
    names = ("guaranteed", "fdb", "unit_linked", "other", "capital_at_risk", "scr")
    mcr = solvency.minimum_capital(**dict(zip(names, amounts, strict=True)), absolute_floor=4000)
    assert (mcr.linear, mcr.total) == published((linear, total))


@pytest.mark.parametrize(("scr", "floor"), [(772198, 193050), (965615, 241404), (10000, 4000)])
def test_floors_of_the_minimum_capital(scr, floor):
    mcr = solvency.minimum_capital(guaranteed=0, fdb=0, scr=scr, absolute_floor=4000)
    assert mcr.total == published(floor)
