"""The case for some limits, in sentences computed from the results."""

from collections.abc import Iterator
from typing import NamedTuple

from alm_engine import formatting
from alm_engine.formatting import in_sentence
from alm_engine.fund import Estimate, Indicator
from alm_engine.i18n import N_, _
from alm_engine.reports.figures import against_today, level, marked
from alm_engine.reports.limit_rows import proposal_headline, weight
from alm_engine.reports.proposal import Proposal
from alm_engine.scoring import Decision
from alm_engine.scoring.blockers import Blocker, blockers
from alm_engine.scoring.resilience import Shocked
from alm_engine.scoring.sensitivity import REACH, Tipping, tipping_points

SHOCKS = N_("Do the limits hold under shocks?")


class Reason(NamedTuple):
    question: str
    answers: list[str]
    details: tuple[str, ...] = ()  # for whoever wants more


def reasons(proposal: Proposal) -> list[Reason]:
    told = [Reason(_("What is gained?"), [gained(proposal)]), _cost(proposal)]
    if isinstance(decision := proposal.source, Decision):
        return [*told, _width(decision), _shocks(proposal, decision), _scales(decision)]
    untested = _("A front is tested only under the shocks that its criteria and constraints name.")
    why = Reason(_("Why these limits?"), [proposal.limits.basis])
    return [*told, why, Reason(_(SHOCKS), [untested])]


def gained(proposal: Proposal) -> str:
    if moves := _moves(proposal, "better"):
        return _("Against today, the target does better on {moves}.").format(moves=moves)
    return _("The target does clearly better than today on no indicator.")


def given_up(proposal: Proposal) -> str:
    if moves := _moves(proposal, "worse"):
        return _("Against today, the target does worse on {moves}.").format(moves=moves)
    return _("The target does clearly worse than today on no indicator.")


def trading(proposal: Proposal) -> str:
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


def _cost(proposal: Proposal) -> Reason:
    return Reason(_("What is given up?"), [given_up(proposal), trading(proposal)])


def _moves(proposal: Proposal, tone: str) -> str:
    moves, source = [], proposal.source
    for name, estimate in proposal.at_target.items():
        indicator, today = source.indicators[name], source.today_estimates.get(name)
        if today and (found := against_today(indicator, estimate, today)) and found.tone == tone:
            moves.append(_move(indicator, today, estimate))
    return formatting.listing(moves)


def _move(indicator: Indicator, before: Estimate, after: Estimate) -> str:
    return _("{indicator} (from {before} to {after})").format(
        indicator=_named(indicator), before=level(indicator, before), after=level(indicator, after)
    )


def _named(indicator: Indicator) -> str:
    name = in_sentence(_(indicator.label))
    if indicator.shock is None:
        return name
    return _("{indicator} under “{shock}”").format(indicator=name, shock=_(indicator.shock_label))


def _width(decision: Decision) -> Reason:
    found = blockers(decision)
    answers = [_blocked(decision, each) for each in found]
    details = tuple(_one_step_more(decision, each) for each in found)
    unbounded = _("Every allocation tested is accepted: only the edges of the grid set the limits.")
    return Reason(_("Why not wider limits?"), answers or [unbounded], details)


def _blocked(decision: Decision, blocker: Blocker) -> str:
    if blocker.indicator is None:
        wording = _("{weight} {label} is ruled out by its total score.")
    elif blocker.side == "above":
        wording = _("More {label} is ruled out mainly by {indicator}.")
    else:
        wording = _("Less {label} is ruled out mainly by {indicator}.")
    return wording.format(
        weight=weight(blocker.weight),
        label=in_sentence(decision.grid.labels[blocker.axis]),
        indicator=blocker.indicator and _named(blocker.indicator),
    )


def _one_step_more(decision: Decision, blocker: Blocker) -> str:
    count = _("At {weight} {label}, the rules reject {rejected} of {added} more allocations.")
    sentences = [
        count.format(
            weight=weight(blocker.weight),
            label=in_sentence(decision.grid.labels[blocker.axis]),
            rejected=formatting.number(blocker.rejected),
            added=formatting.number(blocker.added),
        )
    ]
    if indicator := blocker.indicator:
        estimate = decision.estimates[indicator.name]
        move = _move(indicator, estimate[[blocker.inner]], estimate[[blocker.outer]])
        sentences.append(_("In the worst of them, that step moves {move}.").format(move=move))
    return " ".join([*sentences, blocker.rule.reason(blocker.outer)])


def _shocks(proposal: Proposal, decision: Decision) -> Reason:
    shocks = proposal.study.settings.shocks
    if not shocks:
        return Reason(_(SHOCKS), [_("This is not known: the study defines no shock.")])
    if not proposal.shocked:
        return Reason(_(SHOCKS), [_("This is not known: no shock bears on the indicators used.")])
    labels = {name: _(each.label) if each.label else name for name, each in shocks.items()}
    answers = [_verdict(decision, each, labels[each.shock]) for each in proposal.shocked]
    return Reason(_(SHOCKS), answers, tuple(_shock_details(proposal, decision, labels)))


def _verdict(decision: Decision, shocked: Shocked, label: str) -> str:
    assert decision.zone.target is not None
    if (indicator := shocked.hardest_hit) is None:
        if len(shocked.accepted) < decision.zone.inside.sum():
            return _("“{shock}”: yes, at the target and the corners.").format(shock=label)
        return _("“{shock}”: yes, every allocation inside them still passes.").format(shock=label)
    verdict = _("“{shock}”: only in part.") if shocked.accepted.any() else _("“{shock}”: no.")
    effect = _(
        "{indicator} goes from {target} to {target_after} at the target, "
        "and from {today} to {today_after} for today's portfolio."
    ).format(
        indicator=indicator.title,
        target=level(indicator, decision.estimates[indicator.name][[decision.zone.target]]),
        target_after=level(indicator, shocked.estimates[indicator.name][[0]]),
        today=level(indicator, decision.today_estimates[indicator.name]),
        today_after=level(indicator, shocked.today_estimates[indicator.name]),
    )
    return f"{verdict.format(shock=label)} {effect}"


def _shock_details(proposal: Proposal, decision: Decision, labels: dict[str, str]) -> Iterator[str]:
    yield _(
        "Limits hold under a shock if every allocation inside them, projected after the shock, "
        "still meets the same rules and reaches the score asked for without it. That is a severe "
        "test: where they fail it, see whether today's portfolio would fare better."
    )
    for shocked in proposal.shocked:
        yield _(
            "After “{shock}”, the target scores {target} out of {most}, and today's portfolio "
            "{today}. Allocations that still pass: {passed} of {count}."
        ).format(
            shock=labels[shocked.shock],
            target=formatting.number(shocked.target_score),
            most=most_points(decision),
            today=formatting.number(shocked.today_score),
            passed=formatting.number(shocked.accepted.sum()),
            count=formatting.number(len(shocked.accepted)),
        )
    if len(proposal.shocked[0].accepted) < decision.zone.inside.sum():
        yield _("Only the target and the corners of the limits were projected under the shocks.")


def _scales(decision: Decision) -> Reason:
    found, reach = tipping_points(decision), formatting.weight(REACH)
    if (nearest := next(iter(found.values()), None)) is None:
        answer = _(
            "No: they stay the same when any one scale moves by up to {share} of its length."
        )
        answer = answer.format(share=reach)
    else:
        limits = nearest.zone.limits
        answer = _(
            "They first change when the scale of {indicator} moves by {share} of its length. "
            "The result is then: “{result}”."
        ).format(
            indicator=_named(nearest.indicator),
            share=_share(nearest),
            result=proposal_headline(limits) if limits else _("No allocation meets every rule"),
        )
    meaning = _(
        "A scale turns an indicator into points, between a worst and a best level that the fund "
        "chooses. Each level was moved alone, both ways, by up to {share} of the scale's length."
    )
    details = [_tipped(decision.indicators[name], each) for name, each in found.items()]
    question = _("Do the limits depend on the scales?")
    return Reason(question, [answer], (meaning.format(share=reach), *details))


def _share(tipping: Tipping) -> str:
    return formatting.percent(tipping.share, 2 if tipping.share < 0.001 else 1, trim=True)


def _tipped(indicator: Indicator, tipping: Tipping | None) -> str:
    if tipping is None:
        return _("{indicator}: no such move changes the limits.").format(indicator=indicator.title)
    wording = (
        _("{indicator}: the limits change if the best level goes from {before} to {after}.")
        if tipping.end == "best"
        else _("{indicator}: the limits change if the worst level goes from {before} to {after}.")
    )
    before, after = (
        formatting.percent(each, indicator.decimals + 2, trim=True)
        for each in (tipping.level, tipping.moved_to)
    )
    return wording.format(indicator=indicator.title, before=before, after=after)


def standing(decision: Decision) -> str:
    """The scores inside the limits, and where today's portfolio stands."""
    limits, totals = decision.zone.limits_to_export(), decision.zone.total[decision.zone.inside]
    low, high = formatting.number(totals.min()), formatting.number(totals.max())
    inside = (
        _("Inside these limits the score is {low} out of {most}.")
        if low == high
        else _("Allocations inside these limits score {low} to {high} out of {most}.")
    )
    today = (
        _("Today's portfolio scores {score} and lies outside them.")
        if limits.breached_today
        else _("Today's portfolio scores {score} and is already inside them.")
    )
    return " ".join(
        [
            inside.format(low=low, high=high, most=most_points(decision)),
            today.format(score=marked(decision.today_scores.total, formatting.number)),
        ]
    )


def most_points(decision: Decision) -> str:
    most = sum(scale.span[1] for scale in decision.scales.values())
    return formatting.number(most, 1, trim=True)
