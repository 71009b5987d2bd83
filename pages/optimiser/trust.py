"""The limits read from the front, and how far the front can be trusted."""

from typing import Any

from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import _, ngettext
from alm_engine.fund import Fund
from alm_engine.optimiser import Gap
from alm_engine.reports import FrontTable, front_to_export
from alm_engine.reports.figures import MARGIN, margin
from alm_engine.scoring import Limits
from pages._ui import alert, limits_table, table
from pages.optimiser.cards import lever_settings
from workers import SearchOutcome


def to_export(outcome: SearchOutcome, fund: Fund, width: str) -> tuple[FrontTable, Limits]:
    """The front's table and its limits, at a `width` of "whole" or "tighter"."""
    tighter = width == "tighter"
    return front_to_export(outcome.front, outcome.limits, fund, outcome.fresh, tighter=tighter)


def has_tighter(outcome: SearchOutcome) -> bool:
    """Whether the tighter limits differ from those around the whole front."""
    return outcome.limits.tighter.limits != outcome.limits.envelope.limits


def limits_panel(outcome: SearchOutcome, fund: Fund, limits: Limits, width: str) -> list[Any]:
    """The limits, and how many allocations drawn inside them meet the constraints."""
    tighter = width == "tighter" and has_tighter(outcome)
    sampled = outcome.limits.tighter if tighter else outcome.limits.envelope
    counts = {"met": formatting.number(sampled.met), "drawn": formatting.number(sampled.sampled)}
    if all(each.min == each.max for each in limits.classes.values()):
        words = _(
            "These limits leave no room around the target. Loosen a constraint and search on, "
            "for limits that a portfolio can stay within."
        )
        verdict = alert(words, "warning")
    elif sampled.met == sampled.sampled:
        words = _("All {drawn} allocations drawn inside these limits meet the constraints.")
        verdict = alert(words.format(**counts))
    else:
        words = _(
            "{share} of the allocations drawn inside these limits meet the constraints "
            "({met} of {drawn}). Choose 'Tighter' for limits in which all those drawn do."
        )
        verdict = alert(
            words.format(share=formatting.weight(sampled.share_met), **counts), "warning"
        )
    parts: list[Any] = [verdict, limits_table(limits)]
    if levers := lever_settings(outcome.limits.levers, fund):
        assumed = _("The limits assume: {settings}.").format(settings="; ".join(levers))
        parts.append(html.P(assumed, className="note"))
    return parts


def trust_panel(outcome: SearchOutcome, fund: Fund, converged: bool) -> list[Any]:
    """How the front holds when evaluated in full and on fresh scenarios."""
    front, fresh = outcome.front, outcome.fresh
    if any(map(front.population.estimated, front.population.values)):
        advice = _("Run the target in your own model, and add the result, before adopting it.")
        return [html.H2(_("The front is estimated from imported results")), html.P(advice)]
    title = _("The front holds on fresh scenarios")
    if any(map(_beyond_chance, fresh.gaps.values())):
        title = _("The front shifts on fresh scenarios")
    elif fresh.share_feasible < 1:
        title = _("On fresh scenarios, part of the front misses a constraint")
    rows = []
    for name, gap in fresh.gaps.items():
        unit, decimals = fund.indicators[name].unit, fund.indicators[name].decimals + 1
        gaps = [unit.gap(each, decimals) for each in (gap.mean, gap.largest)]
        chance = margin(unit.scale * gap.se, decimals) or formatting.MISSING
        rows.append([fund.indicators[name].title, *gaps, chance])
    kept = ngettext(
        "Evaluated in full, {count} allocation stays on the front.",
        "Evaluated in full, {count} allocations stay on the front.",
        len(front.population),
    )
    facts = [kept.format(count=formatting.number(len(front.population)))]
    if front.failed or front.dominated:
        dropped = _("Dropped for missing a constraint: {failed}; beaten by another: {beaten}.")
        facts.append(dropped.format(failed=front.failed, beaten=front.dominated))
    if front.settings.require:
        still = _("On fresh scenarios, {share} of the front still meets the constraints.")
        facts.append(still.format(share=formatting.weight(fresh.share_feasible)))
    meaning = _(
        "A front is fitted to the scenarios it was found on. A gap is the figure on new ones "
        "(seed {seed}) less the figure found. Chance gives gaps within the last column 95% of "
        "the time."
    )
    early = _("The search had not converged. Choose 'Search on' for a better front.")
    return [
        html.H2(title),
        None if converged else alert(early, "warning"),
        html.P(" ".join(facts)),
        table([_("Indicator"), _("Mean gap"), _("Largest gap"), _("By chance")], rows),
        html.P(meaning.format(seed=outcome.fresh_seed), className="note"),
    ]


def _beyond_chance(gap: Gap) -> bool:
    return abs(gap.mean) > max(MARGIN * gap.se, 1e-12)
