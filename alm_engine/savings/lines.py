"""The asset and policy tables, checked against the study and with their gaps filled."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from alm_engine.common.i18n import _
from alm_engine.common.schema import suggestion
from alm_engine.errors import InputError
from alm_engine.savings.settings import SavingsSettings
from alm_engine.study.parts import place_shown

LONGEST_BOND = 100  # years; a longer one is taken to end then
PLAUSIBLE_PRICES = (0.01, 5.0)  # over the nominal; beyond them a unit is wrong

_ASSET_TEXTS = {"name": "", "portfolio": "fund", "issuer": "", "issuer_type": "", "currency": ""}
_ASSET_NUMBERS = ("nominal", "coupon", "maturity", "rating", "income_yield", "provision")
_POLICY_DEFAULTS = {
    "seniority": 0.0,
    "policies": 0.0,
    "guaranteed_rate": 0.0,
    "guarantee_years": np.inf,
    "reserve_fee": 0.0,
    "premium_fee": 0.0,
    "premium_rate": 0.0,
    "profit_share": 0.95,
}


def asset_lines(settings: SavingsSettings, frame: pd.DataFrame) -> pd.DataFrame:
    """Every column is present. Bonds mature in whole years, at least one."""
    lines = _filled(frame, _ASSET_TEXTS, dict.fromkeys(_ASSET_NUMBERS, np.nan))
    lines = lines[(lines["market_value"] != 0) | (lines["book_value"] != 0)]
    if faults := list(_unknown_classes(settings, lines)):
        raise InputError(faults)
    classes = settings.classes
    lines["kind"] = lines["class"].map({name: each.kind for name, each in classes.items()})
    usual_issuer = {name: each.purchase.issuer_type for name, each in classes.items()}
    lines["issuer_type"] = lines["issuer_type"].replace("", None)
    lines["issuer_type"] = lines["issuer_type"].fillna(lines["class"].map(usual_issuer))
    lines["currency"] = lines["currency"].replace("", settings.currency)
    lines["nominal"] = lines["nominal"].fillna(lines["book_value"])
    lines["provision"] = lines["provision"].fillna(0.0)
    lines.loc[(lines["kind"] == "floating_bond") & lines["coupon"].isna(), "coupon"] = 0.0
    bonds = lines["class"].map({name: each.is_bond for name, each in classes.items()}).astype(bool)
    if faults := list(_asset_faults(lines, bonds)):
        raise InputError(faults)
    lines["maturity"] = np.clip(np.floor(lines["maturity"] + 0.5), 1, LONGEST_BOND)
    return lines


def policy_lines(settings: SavingsSettings, frame: pd.DataFrame) -> pd.DataFrame:
    """Every column is present. A guarantee with no term lasts for life."""
    lines = _filled(frame, {"sex": ""}, _POLICY_DEFAULTS)
    checks = {
        _("the reserve is negative."): lines["reserve"] < 0,
        _("the guaranteed rate must be from −5% to 15%."): ~lines["guaranteed_rate"].between(
            -0.05, 0.15
        ),
        _("the profit share must be from 0 to 100%."): ~lines["profit_share"].between(0, 1),
        _("premiums must be from 0 to 100% of the reserve a year."): ~lines["premium_rate"].between(
            0, 1
        ),
    }
    faults = list(_by_place(lines, checks))
    if not lines["reserve"].sum() > 0:
        faults.append(_("tables.policies: the reserves sum to nothing."))
    if settings.expenses.per_policy and not lines["policies"].any():
        faults.append(_("expenses.per_policy: the policies table has no count of policies."))
    if faults:
        raise InputError(faults)
    return lines[lines["reserve"] > 0]


def _filled(
    frame: pd.DataFrame, texts: Mapping[str, str], numbers: Mapping[str, float]
) -> pd.DataFrame:
    def column(name: str, default: Any, kind: type) -> Any:
        return frame[name].astype(kind).fillna(default) if name in frame else default

    return frame.assign(
        **{name: column(name, default, object) for name, default in texts.items()},
        **{name: column(name, default, float) for name, default in numbers.items()},
    )


def _unknown_classes(settings: SavingsSettings, lines: pd.DataFrame) -> Iterator[str]:
    message = _("{place}: the class '{name}' is not among the study's classes. {hint}")
    for place, name in lines["class"].drop_duplicates().items():
        if name not in settings.classes:
            yield message.format(place=place, name=name, hint=suggestion(name, settings.classes))


def _asset_faults(lines: pd.DataFrame, bonds: pd.Series) -> Iterator[str]:
    market, book, cash = lines["market_value"], lines["book_value"], lines["kind"] == "cash"
    negative = ~cash & ((market < 0) | (book < 0))
    plausible = [(value / lines["nominal"]).between(*PLAUSIBLE_PRICES) for value in (market, book)]
    checks = {
        _("only cash may have a negative value."): negative,
        _("cash must have the same market and book value."): cash & ~np.isclose(market, book),
        _("a bond needs a maturity."): bonds & lines["maturity"].isna(),
        _("a bond needs a coupon rate; write 0 if it pays none."): bonds & lines["coupon"].isna(),
        _(
            "the bond's market and book values must be from 1% to 500% of its nominal. "
            "Are all three amounts for the whole line, in the same unit?"
        ): bonds & ~negative & ~(plausible[0] & plausible[1]),
    }
    return _by_place(lines, checks)


def _by_place(lines: pd.DataFrame, checks: Mapping[str, pd.Series]) -> Iterator[str]:
    for cause, faulty in checks.items():
        yield from (f"{place_shown(row)}: {cause}" for row in lines.index[faulty])
