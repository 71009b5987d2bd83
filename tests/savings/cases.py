"""A fund of about 1,000 with every kind of class, and no lot or contract to be merged."""

from functools import partial

from alm_engine.fund.conditions import PRESETS, Shock
from tests.savings.support import bond, line, point, study_of

CLASSES = {
    "equity": {"kind": "equity"},
    "property": {"kind": "property"},
    "funds": {"kind": "fund"},
    "private_equity": {"kind": "private_equity"},
    "private_debt": {"kind": "private_debt"},
    "infrastructure": {"kind": "fund", "index": "property", "capital_charge": "infrastructure"},
    "government": {
        "kind": "fixed_bond",
        "purchase": {"maturity": 8, "issuer_type": "sovereign", "rating": 1, "spread": 0.004},
    },
    "credit": {"kind": "fixed_bond", "purchase": {"maturity": 4, "rating": 4, "spread": 0.02}},
    "floating": {"kind": "floating_bond", "purchase": {"maturity": 3}},
    "linked": {"kind": "index_linked_bond", "purchase": {"maturity": 6, "rating": 3}},
    "cash": {"kind": "cash"},
}
WEIGHTS = (0.16, 0.08, 0.04, 0.03, 0.04, 0.02, 0.2, 0.22, 0.08, 0.09, 0.04)
OTHER_WEIGHTS = (0.03, 0.0, 0.1, 0.0, 0.02, 0.0, 0.5, 0.1, 0.0, 0.15, 0.1)

OWN = {"portfolio": "shareholders"}
ASSETS = [
    line("equity", 50, 30, income_yield=0.03),
    line("equity", 30, 36),
    line("equity", 12, 13, provision=6),
    line("equity", 15, 11, **OWN),
    line("property", 45, 35, income_yield=0.04),
    line("property", 20, 24),
    line("funds", 30, 27),
    line("private_equity", 15, 16),
    line("private_debt", 25, 25),
    bond("government", 130, 150, 150, 0.01, 11.6, rating=1),
    bond("government", 106, 101, 100, 0.045, 4, rating=3, issuer_type="other_sovereign"),
    bond("government", 58, 57, 60, 0.0, 0.3, rating=0),
    bond("government", 21, 20, 20, 0.035, 7, rating=1, **OWN),
    bond("credit", 112, 109, 110, 0.05, 6.2, rating=3),
    bond("credit", 75, 82, 80, 0.03, 2),
    bond("credit", 60, 55, 62, 0.03, 22, rating=1, issuer_type="covered"),
    bond("floating", 51, 52, 50, 0.012, 7, rating=2),
    bond("floating", 29, 29.5, 30, 0.004, 2, rating=5),
    bond("floating", 10, 10, 10, 0.01, 4, rating=3, **OWN),
    bond("linked", 55, 52, 50, 0.018, 9, rating=1, issuer_type="sovereign"),
    bond("linked", 19, 21, 20, 0.01, 5, rating=4),
    bond("linked", 8, 8, 8, 0.015, 2, rating=2, **OWN),
    line("cash", 70),
    line("cash", 9, **OWN),
]

_OPEN = {"reserve_fee": 0.008, "premium_rate": 0.06, "premium_fee": 0.01, "profit_share": 0.97}
_THRIFTY = {"premium_fee": 0.03, "premium_rate": 0.1, "profit_share": 0.7}
_ENDING = {"guaranteed_rate": 0.02, "guarantee_years": 6, "reserve_fee": 0.005}
POLICIES = [
    point(220, 45, "F", seniority=2, policies=40, **_OPEN),
    point(180, 72, "M", seniority=12, policies=15, **_OPEN),
    point(20, 101, "M", seniority=30, policies=2, **_OPEN),
    point(160, 58, "M", seniority=6, policies=20, **_THRIFTY),
    point(90, 85, "F", seniority=0, policies=5, **_THRIFTY),
    point(110, 66, "F", seniority=5, policies=12, **_ENDING),
    point(50, 80, "M", seniority=20, policies=6, **_ENDING),
    point(70, 70, "F", seniority=30, policies=4, guaranteed_rate=0.045, reserve_fee=0.004),
]
LAPSES = [{"seniority": s, "rate": r} for s, r in {0: 0.01, 4: 0.03, 8: 0.5, 9: 0.04}.items()]
CURVE = {1: 0.02, 5: 0.025, 10: 0.029, 20: 0.032, 60: 0.033}

SHOCKS = {
    **{name: PRESETS[name] for name in ("double_hit", "rate_spike", "low_for_long")},
    "everything": Shock(
        rates=0.03,
        inflation=0.015,
        equity=-0.4,
        property=-0.15,
        spreads=0.02,
        sovereign_spreads=0.007,
        mass_lapse=0.3,
        lapses=0.2,
    ),
}


def varied_fund(assets=ASSETS, policies=POLICIES, **sections):
    usual = {
        "curve": CURVE,
        "table": LAPSES,
        "accounts": {
            "capitalisation_reserve": 3,
            "profit_sharing_reserve": [14, 2, 3, 0, 4, 3, 2, 5],
            "liquidity_provision": 2,
            "book_yield": 0.028,
        },
        "expenses": {"on_reserves": 0.002, "per_policy": 0.01, "commission": 0.02},
        "grouping": {"lots": 5},
    }
    return study_of(CLASSES, assets, policies, **usual | sections)


flat_loss_fund = partial(varied_fund, markets={"credit": {"model": "expected_loss"}})
"""The reference follows each bond by itself, so it knows no pools: see `test_credit.py`."""
