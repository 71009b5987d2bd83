"""What a proposal gains and gives up against today's mix, in sentences."""

import math

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.reports.figures import Measured, level, marked
from alm_engine.reports.front import FrontTable
from alm_engine.reports.limit_rows import LimitRow, share_of, weight
from alm_engine.reports.proposal import Proposal
from alm_engine.scoring import Decision, Limits
from alm_engine.scoring.standing import failed_today, is_scored_today, staying_is_as_good


def gained(proposal: Proposal) -> list[str]:
    """A line for each indicator on which the target clearly beats today's mix."""
    nothing = _("The target does clearly better than today's mix on no indicator.")
    return _moves(proposal, "better") or [nothing]


def given_up(proposal: Proposal) -> list[str]:
    """A line for each indicator on which the target clearly loses to today's mix."""
    nothing = _("The target does clearly worse than today's mix on no indicator.")
    return _moves(proposal, "worse") or [nothing]


def trading(proposal: Proposal) -> str:
    """How much must be traded to reach the target, and for what fees."""
    classes = proposal.limits.classes.values()
    sold = sum(max(each.today - each.target, 0) for each in classes if each.today is not None)
    if proposal.profile:  # which also sees a move within a class, such as to index-linked bonds
        trades = proposal.profile.trades
        sold = sum(max(-each.change, 0) for each in trades) / sum(each.held for each in trades)
    if sold < 1e-9:
        return _("Today's portfolio is the target: no trade is needed.")
    share, currency = formatting.weight(sold), proposal.study.settings.currency
    cost = sum(each.cost for each in proposal.profile.trades) if proposal.profile else 0
    wording = (
        _("Reaching it means selling and reinvesting {share} of the fund, for {cost} in fees.")
        if cost >= 1
        else _("Reaching it means selling and reinvesting {share} of the fund.")
    )
    return wording.format(share=share, cost=formatting.money(cost, currency))


def _moves(proposal: Proposal, tone: str) -> list[str]:
    return [
        _("{indicator}: from {before} to {after}.").format(
            indicator=each.indicator.title,
            before=level(each.indicator, each.today),
            after=level(each.indicator, each.target),
        )
        for each in proposal.measured
        if each.today and each.against and each.against.tone == tone
    ]


def leading_figures(measured: Measured) -> str:
    """A leading indicator at the target and today, with the figure that the fund reports."""
    indicator, target, today = measured
    if today is None or math.isnan(today.value[0]):
        wording = _("{indicator}: {target} at the target.")
    else:
        wording = _("{indicator}: {today} today, {target} if the target were bought at once.")
    told = wording.format(
        indicator=indicator.title,
        target=level(indicator, target),
        today=today and level(indicator, today),
    )
    return f"{told} {measured.reported}".strip()


def standing(source: Decision | FrontTable, limits: Limits) -> str:
    """How today's mix stands: its score beside the target's, the rules and the limits."""
    if not isinstance(source, Decision) or not is_scored_today(source):
        return _place(limits)
    assert source.zone.target is not None
    if staying_is_as_good(source):
        wording = _(
            "Staying put is as good: today's mix meets every rule and scores {today} out of "
            "{most}, and the target's {target} is not clearly more."
        )
    elif failed_today(source):
        wording = _(
            "The target scores {target} out of {most}. Today's mix scores {today} and does not "
            "meet the rules."
        )
    else:
        wording = _(
            "The target scores {target} out of {most}. Today's mix scores {today} and meets "
            "every rule."
        )
    scores = wording.format(
        target=marked(source.scores.total[[source.zone.target]], formatting.number),
        today=marked(source.today_scores.total, formatting.number),
        most=most_points(source),
    )
    return f"{scores} {_place(limits)}"


def _place(limits: Limits) -> str:
    if rows := [LimitRow.of(limits.classes[name]) for name in limits.breached_today]:
        held = [share_of(weight(row.limit.today, row.decimals), row.limit.label) for row in rows]
        return _("Outside the limits today: {weights}.").format(weights=formatting.listing(held))
    return _("Today's weights are already inside these limits.")


def why_move(decision: Decision) -> list[str]:
    """A sentence for each rule that today's mix fails."""
    wording = _("Today's mix fails a rule. {reason}")
    return [wording.format(reason=rule.reason(0)) for rule in failed_today(decision)]


def most_points(decision: Decision) -> str:
    """The highest total score that the scales can give."""
    most = sum(scale.span[1] for scale in decision.scales.values())
    return formatting.number(most, 1, trim=True)
