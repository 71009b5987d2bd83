"""The case for some limits, in sentences computed from the results."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from alm_engine import formatting
from alm_engine.formatting import in_sentence
from alm_engine.fund import Estimate, Indicator
from alm_engine.i18n import N_, _
from alm_engine.reports.figures import against_today, level, marked
from alm_engine.reports.limit_rows import limits_headline, weight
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
    """A front's limits have no scale and no next step, so only the first two are told."""
    told = [Reason(_("What is gained?"), [gained(proposal)]), _cost(proposal)]
    if isinstance(decision := proposal.source, Decision):
        told += [_width(decision), _shocks(proposal, decision), _scales(decision)]
    return told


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
    if sold < 1e-9:
        return _("Today's portfolio is the target: no trade is needed.")
    share, currency = formatting.weight(sold), proposal.study.settings.currency
    cost = sum(each.cost for each in proposal.profile.trades) if proposal.profile else 0
    wording = (
        _("Reaching it means selling and reinvesting {share} of the fund, at a cost of {cost}.")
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
    count, inside = len(shocked.accepted), decision.zone.inside.sum()
    if not shocked.holds:
        wording = _("“{shock}”: no. Still accepted: {passed} of the {count} allocations tested.")
    elif count < inside:
        wording = _("“{shock}”: yes, at the target and the corners of the limits.")
    else:
        wording = _("“{shock}”: yes. Every allocation inside the limits is still accepted.")
    verdict = wording.format(
        shock=label,
        passed=formatting.number(shocked.accepted.sum()),
        count=formatting.number(count),
    )
    scores = _("The target would score {target}, and today's portfolio {today}.").format(
        target=formatting.number(shocked.scores.total.value[0]),
        today=formatting.number(shocked.today_scores.total.value[0]),
    )
    return f"{verdict} {scores}"


def _shock_details(
    proposal: Proposal, decision: Decision, labels: Mapping[str, str]
) -> Iterator[str]:
    yield _(
        "Limits hold under a shock if every allocation inside them, projected after the shock, "
        "still meets the same rules and reaches the score asked for without it."
    )
    if len(proposal.shocked[0].accepted) < decision.zone.inside.sum():
        yield _("Only the target and the corners of the limits were projected under the shocks.")
    for each in proposal.shocked:
        if indicator := each.hardest_hit:
            before, after = proposal.at_target[indicator.name], each.estimates[indicator.name][[0]]
            yield _("Under “{shock}”, the main cause is {move}, measured at the target.").format(
                shock=labels[each.shock], move=_move(indicator, before, after)
            )


def _scales(decision: Decision) -> Reason:
    found = tipping_points(decision)
    half = formatting.weight(REACH)
    if nearest := next(iter(found.values()), None):
        answer = _(
            "They change once the scale of {indicator} moves by {share} of its length. "
            "Any other scale must move at least as far."
        ).format(indicator=_named(nearest.indicator), share=_share(nearest))
    else:
        answer = _("They stay the same when any one scale moves by up to {share} of its length.")
        answer = answer.format(share=half)
    meaning = _(
        "A scale turns an indicator into points, between a worst and a best level that the fund "
        "chooses. Each level was moved alone, both ways, by up to {share} of the scale's length."
    )
    steady = _("{indicator}: no such move changes the limits.")
    details = [
        _tipped(decision, each)
        if each
        else steady.format(indicator=decision.indicators[name].title)
        for name, each in found.items()
    ]
    question = _("Do the limits depend on the scales?")
    return Reason(question, [answer], (meaning.format(share=half), *details))


def _share(tipping: Tipping) -> str:
    return formatting.percent(tipping.share, 2 if tipping.share < 0.001 else 1, trim=True)


def _tipped(decision: Decision, tipping: Tipping) -> str:
    wording = (
        _(
            "{indicator}: with its best level at {after} in place of {before}, "
            "the result is “{new}”."
        )
        if tipping.end == "best"
        else _(
            "{indicator}: with its worst level at {after} in place of {before}, "
            "the result is “{new}”."
        )
    )
    limits, decimals = tipping.zone.limits, tipping.indicator.decimals + 2
    return wording.format(
        indicator=tipping.indicator.title,
        before=formatting.percent(tipping.level, decimals, trim=True),
        after=formatting.percent(tipping.moved_to, decimals, trim=True),
        new=limits_headline(limits, decision.grid.axes)
        if limits
        else _("No allocation meets every rule"),
    )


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
