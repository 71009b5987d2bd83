"""Editing the study of a pension fund."""

from collections.abc import Iterator, Mapping
from typing import Any, cast

import pandas as pd

from alm_engine.common.i18n import N_
from alm_engine.fund import Allocations
from alm_engine.pension.details import balance_sheet
from alm_engine.pension.fund import PensionFund
from alm_engine.pension.settings import PensionSettings, SchemeClass
from alm_engine.study.drafts.balance import Funding
from alm_engine.study.drafts.document import blank
from alm_engine.study.drafts.draft import Draft
from alm_engine.study.drafts.guide import CURVE, MORTALITY, ExpectedFlows, Guide, TableNeed
from alm_engine.study.keys import KeyPath

_SECTIONS = {"census": "scheme", "cashflows": "cashflows"}  # that each table calls for
_FIRST_CLASSES = {"bonds": "bond", "equity": "equity", "property": "property", "cash": "cash"}
_USUAL_MATURITY = 20
YEARS_SHOWN = 60


class PensionGuide(Guide):
    """The `Guide` of a pension fund, whose liabilities come from a census or cash flows."""

    model = "pension"
    title = N_("Pension fund")
    summary = N_("A defined-benefit scheme, from its members or from its cash flows.")
    tables = {  # noqa: RUF012
        "curve": CURVE,
        "cashflows": TableNeed(
            N_("Cash flows"),
            N_("The scheme actuary's benefits by year. Or give a census and a mortality table."),
            total="benefits",
        ),
        "census": TableNeed(
            N_("Census"), N_("Members with their ages, salaries and pensions."), total="count"
        ),
        "mortality": MORTALITY,
    }
    # Not `funding_stressed`: a second mean would let the riskiest corner of the grid win.
    scored = ("funding", "funding_var", "worst_funding", "top_ups")

    def blank(self) -> Draft:
        """Return a new draft with four usual classes, each at a weight of nil."""
        classes = {name: self.new_class(kind, {}) for name, kind in _FIRST_CLASSES.items()}
        return super().blank().with_value(["classes"], classes)

    def missing(self, draft: Draft) -> list[str]:
        """A curve is needed, and cash flows or else a census with its mortality."""
        held = draft.tables.frames.keys()
        liabilities = ["census", "mortality"] if held & {"census", "mortality"} else ["cashflows"]
        return [kind for kind in ("curve", *liabilities) if kind not in held]

    def unused(self, draft: Draft) -> list[str]:
        """Cash flows rule out a census and its mortality, and the reverse."""
        held = draft.tables.frames.keys()
        if "cashflows" in held:
            return ["census", "mortality"]
        return ["cashflows"] if held & {"census", "mortality"} else []

    def fitted(self, draft: Draft) -> Draft:
        """Keep `scheme` only with a census, and `cashflows` only with cash flows."""
        for kind, section in _SECTIONS.items():
            wanted = draft.value(section) or blank(draft.keys.children[section])
            draft = draft.with_value([section], wanted if kind in draft.tables.frames else None)
        return draft

    def idle(self, draft: Draft) -> Iterator[KeyPath]:
        """Yield the keys that a pension fund, its generator or a kind of class ignores."""
        yield from ((section,) for section in _SECTIONS.values() if draft.value(section) is None)
        yield from (("stress", key) for key in ("label", "spreads", "mass_lapse", "lapses"))
        yield from (("markets", section) for section in ("hull_white", "credit"))
        if draft.value("projection", "generator") in ("ahlgrim", "imported", None):
            yield from (("markets", section) for section in ("three_factor", "yield_curve"))
        for name, settings in draft.value("classes").items():
            if settings["kind"] != "bond":
                yield "classes", name, "maturity"
            if settings["kind"] == "cash":
                yield from (("classes", name, key) for key in ("buying_cost", "selling_cost"))

    def new_class(self, kind: str, old: Mapping[str, Any]) -> dict[str, Any]:
        """Return this kind's default settings, with the old label and weight."""
        maturity = _USUAL_MATURITY if kind == "bond" else None
        settings = SchemeClass.parse({"kind": kind, "today": 0.0, "maturity": maturity})
        kept = {key: old[key] for key in ("label", "today") if key in old}
        return settings.model_dump(mode="json") | kept

    def holdings(self, draft: Draft) -> dict[str, float]:
        """Return today's weights by class."""
        return {name: each["today"] or 0.0 for name, each in draft.value("classes").items()}

    def outlook(self, draft: Draft) -> ExpectedFlows:
        """Return the flows, in today's money if benefits are. Bonds pay once, at maturity."""
        study = draft.unscored
        fund, settings = cast(PensionFund, study.fund), cast(PensionSettings, study.settings)
        liabilities, markets = fund.projector.liabilities, settings.markets
        prices = fund.projector.prices.of(liabilities.indexed)
        longest = fund.projector.portfolio.longest_maturity
        years = pd.RangeIndex(1, max(longest, YEARS_SHOWN) + 1)
        maturities, assets = pd.DataFrame(index=years[:longest]), pd.Series(0.0, years)
        incomes = {"equity": markets.equity.income, "property": markets.property.income}
        for held, each in zip(fund.classes, settings.classes.values(), strict=True):
            amount = held.today * fund.projector.assets
            assets += amount * incomes.get(each.kind, 0.0)
            if each.maturity:
                due = amount / prices[each.maturity]
                maturities[held.name] = due * (maturities.index == each.maturity)
                assets[each.maturity] += due
        benefits = pd.Series(liabilities.accrued[0]).reindex(years, fill_value=0.0)
        return ExpectedFlows(maturities, pd.DataFrame({"assets": assets, "benefits": benefits}))

    def funding(self, draft: Draft) -> Funding:
        """Return the assets, the liability and their durations, at today's weights."""
        fund, flows = cast(PensionFund, draft.unscored.fund), draft.tables.frames.get("cashflows")
        today = Allocations.held(fund.classes)
        sheet = balance_sheet(fund.projector, today)
        stated = flows is None or flows.reindex(columns=["contributions"]).notna().any(axis=None)
        first = 0.0 if stated else float(fund.projector.liabilities.contributions[0])
        keys = "assets", "liability", "asset_duration", "liability_duration", "horizon"
        return Funding(**{key: sheet[key] for key in keys}, contributions=first)

    def nearest_kind(self, kind: str) -> str:
        """Any debt counts as a bond, and any other risky asset but property as equity."""
        if kind.endswith(("_bond", "_debt")):
            return "bond"
        return kind if kind in ("cash", "property") else "equity"
