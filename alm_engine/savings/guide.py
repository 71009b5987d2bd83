"""Editing the study of a savings fund."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from alm_engine.common.i18n import N_, _
from alm_engine.savings.balance_sheet import book_balance
from alm_engine.savings.class_settings import BOND_KINDS, ClassSettings, idle_keys
from alm_engine.savings.expected_flows import redemptions, yearly_flows
from alm_engine.savings.settings import Accounts, SavingsSettings
from alm_engine.scenarios.settings import Credit
from alm_engine.study.drafts import editing, tables
from alm_engine.study.drafts.balance import BookBalance, Remedy
from alm_engine.study.drafts.class_kinds import likely_kind
from alm_engine.study.drafts.draft import Draft
from alm_engine.study.drafts.guide import (
    CURVE,
    MORTALITY,
    ExpectedFlows,
    Guide,
    TableNeed,
    Threshold,
)
from alm_engine.study.keys import KeyPath

_SCALED = {
    "scale_assets": ("assets", ["market_value", "book_value", "nominal", "provision"]),
    "scale_reserves": ("policies", ["reserve"]),
}


class SavingsGuide(Guide):
    """The `Guide` of a savings fund."""

    model = "savings"
    title = N_("Savings fund")
    summary = N_("Life policies in euros, from your asset lines and model points.")
    tables = {  # noqa: RUF012
        "curve": CURVE,
        "assets": TableNeed(
            N_("Asset lines"),
            N_("An inventory, one file per class or a Tripartite template."),
            total="market_value",
        ),
        "policies": TableNeed(
            N_("Model points"), N_("Reserves with their ages and contract terms."), total="reserve"
        ),
        "mortality": MORTALITY,
        "lapses": TableNeed(
            N_("Lapse table"),
            N_("Optional: rates by seniority or age. Without it, one rate holds for everyone."),
            several=False,
        ),
    }
    scored = ("book_return", "ruin_probability", "total_return", "wealth_floor", "solvency_ratio")
    threshold = Threshold(
        ("asset_view", "ruin_threshold"),
        "own_funds_floor",
        N_("Own-funds threshold: {level} of today's, so that a fall below it is rare but seen."),
        N_("Own-funds threshold: {level}, since today's allocation can lose all the own funds."),
    )

    def missing(self, draft: Draft) -> list[str]:
        return [kind for kind in self.tables if kind not in {"lapses", *draft.tables.frames}]

    def fitted(self, draft: Draft) -> Draft:
        """Every class of the asset lines is declared, and exactly one class is cash."""
        if "assets" not in draft.tables.frames:
            return draft
        held = dict(iter(draft.tables.frames["assets"].groupby("class", sort=False)))
        for name in [name for name in held if name not in draft.value("classes")]:
            settings, cash = self._class_of(name, held[name]), _cash_class(draft)
            if settings["kind"] == "cash" and cash in held:  # a money-market fund, then
                settings = self.new_class("fund", {}) | {"exposure": 0.0}
            elif settings["kind"] == "cash" and cash:
                draft = editing.without_item(draft, ("classes", cash))
            draft = draft.with_value(["classes", name], settings)
        if _cash_class(draft) or draft.value("classes", "cash"):
            return draft
        return draft.with_value(["classes", "cash"], self.new_class("cash", {}))

    def idle(self, draft: Draft) -> Iterator[KeyPath]:
        for name, settings in draft.value("classes").items():
            yield from (("classes", name, key) for key in idle_keys(settings["kind"]))
        if draft.value("markets", "credit", "model") == "migration":
            yield "markets", "ahlgrim", "spread"
        else:
            yield from (("markets", "credit", key) for key in Credit.model_fields if key != "model")

    def new_class(self, kind: str, old: Mapping[str, Any]) -> dict[str, Any]:
        settings = ClassSettings.parse({"kind": kind}).model_dump(mode="json")
        return settings | {"label": old.get("label", "")}

    def holdings(self, draft: Draft) -> dict[str, float]:
        lines = draft.tables.frames.get("assets")
        return {} if lines is None else lines.groupby("class")["market_value"].sum().to_dict()

    def outlook(self, draft: Draft) -> ExpectedFlows:
        study = draft.with_value(["accounts"], {"capital": 1.0}).unscored  # they play no part
        return ExpectedFlows(redemptions(study), yearly_flows(study))

    def book_balance(self, draft: Draft) -> BookBalance | None:
        """None until both sides have a table. An amount not given yet counts as nil."""
        if not {"assets", "policies"} <= draft.tables.frames.keys():
            return None
        given = {
            name: value for name, value in draft.value("accounts").items() if value is not None
        }
        vintages = [each or 0.0 for each in given.get("profit_sharing_reserve", ())]
        given = {"capital": 0.0, **given, "profit_sharing_reserve": vintages}
        settings = SavingsSettings.model_construct(accounts=Accounts.model_construct(**given))  # type: ignore[call-arg]
        return book_balance(settings, draft.tables.frames)

    def with_gap_closed(self, draft: Draft, remedy: Remedy) -> Draft:
        """A change to a table leaves a note."""
        if remedy.kind == "capital":
            return draft.with_value(["accounts", "capital"], round(remedy.value, 2))
        noted = draft.with_note(_("To balance the books: {remedy}").format(remedy=remedy.text))
        if remedy.kind == "cash":
            return _with_cash(noted, round(remedy.value, 2))
        kind, columns = _SCALED[remedy.kind]
        frame = draft.tables.frames[kind]
        scaled = {name: frame[name] * remedy.value for name in columns if name in frame}
        return noted.with_table(kind, frame.assign(**scaled))

    def _class_of(self, name: str, lines: pd.DataFrame) -> dict[str, Any]:
        """A class of bonds buys from the kind of issuer that it mostly holds."""
        lines = lines.reindex(columns=["market_value", "maturity", "coupon", "issuer_type"])
        settings = self.new_class(likely_kind(name, lines), {})
        public = lines["market_value"][lines["issuer_type"] == "sovereign"].sum()
        if settings["kind"] in BOND_KINDS and 2 * public > lines["market_value"].sum():
            settings["purchase"] |= {"issuer_type": "sovereign", "spread": 0.003}
        return settings


def _cash_class(draft: Draft) -> str | None:
    classes = draft.value("classes")
    return next((name for name in classes if classes[name]["kind"] == "cash"), None)


def _with_cash(draft: Draft, amount: float) -> Draft:
    line = {"class": _cash_class(draft) or "cash", "market_value": amount, "book_value": amount}
    return tables.with_row(draft, "assets", list(tables.parts(draft, "assets"))[-1], line)
