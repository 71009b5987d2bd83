"""The case for some limits, in sentences computed from the results."""

from collections.abc import Iterator
from typing import NamedTuple

from alm_engine.common import formatting
from alm_engine.common.formatting import in_sentence
from alm_engine.common.i18n import N_, _, ngettext
from alm_engine.fund import Indicator
from alm_engine.reports import balance
from alm_engine.reports.balance import most_points
from alm_engine.reports.figures import level, named
from alm_engine.reports.limit_rows import proposal_headline, weight
from alm_engine.reports.proposal import Proposal
from alm_engine.scoring import Decision
from alm_engine.scoring.blockers import Blocker, blockers
from alm_engine.scoring.resilience import Shocked
from alm_engine.scoring.sensitivity import REACH, Tipping, tipping_points

SHOCKS = N_("Do the limits hold under shocks?")


class Reason(NamedTuple):
    """A question that a board would ask, with its answers."""

    question: str
    answers: list[str]
    details: tuple[str, ...] = ()  # for whoever wants more


class BoardCase(NamedTuple):
    """All that is said of a proposal. The Decision page, the pack and the workbook each show it."""

    headline: str
    standing: str  # of today's mix
    leading: list[str]  # the indicators that lead every summary
    cautions: list[str]  # on the study itself
    brief: list[Reason]  # for whoever reads nothing else
    further: list[Reason]

    @property
    def reasons(self) -> list[Reason]:
        """The brief, then the further reasons."""
        return [*self.brief, *self.further]


def board_case(proposal: Proposal) -> BoardCase:
    """The findings on a proposal, in the current language."""
    source, limits, drift = proposal.source, proposal.limits, proposal.drift
    gains = balance.gained(proposal)
    further = [
        Reason(_("Can the limits be kept?"), drift.warnings or [drift.verdict], (drift.method,))
    ]
    if isinstance(source, Decision):
        gains += balance.why_move(source)
        why = _width(source)
        further += [_shocks(proposal, source), *_noise(proposal), _scales(source)]
    else:
        untested = _(
            "A front is tested only under the shocks that its criteria and constraints name."
        )
        why = Reason(_("Why these limits?"), [limits.basis])
        further += [Reason(_(SHOCKS), [untested])]
    return BoardCase(
        proposal_headline(limits),
        balance.standing(source, limits),
        [balance.leading_figures(each) for each in proposal.measured if each.indicator.leads],
        list(proposal.study.cautions()),
        [
            Reason(_("What is gained?"), gains),
            Reason(
                _("What is given up?"), [*balance.given_up(proposal), balance.trading(proposal)]
            ),
            why,
            Reason(_("How sure is it?"), list(_assurance(proposal))),
        ],
        further,
    )


def _assurance(proposal: Proposal) -> Iterator[str]:
    """A sentence for each doubt that the further reasons go into."""
    yield proposal.drift.verdict
    labels = _shock_labels(proposal)
    failed = [each for each in proposal.shocked if not each.holds]
    wordings = {
        False: _("After {shocks}, no allocation inside the limits meets the rules."),
        True: _("After {shocks}, only some allocations inside the limits meet the rules."),
    }
    for in_part, wording in wordings.items():
        if names := [labels[each.shock] for each in failed if each.accepted.any() == in_part]:
            quoted = [_("“{shock}”").format(shock=each) for each in names]
            yield wording.format(shocks=formatting.listing(quoted))
    if proposal.shocked and not failed:
        yield _("The limits hold under every shock tested.")
    if count := len(proposal.doubtful):
        yield ngettext(
            "{count} limit rests on simulation noise.",
            "{count} limits rest on simulation noise.",
            count,
        ).format(count=formatting.number(count))
    if isinstance(proposal.source, Decision) and (count := len(proposal.source.warnings)):
        yield ngettext(
            "{count} scale hardly tells the allocations apart.",
            "{count} scales hardly tell the allocations apart.",
            count,
        ).format(count=formatting.number(count))


def _noise(proposal: Proposal) -> list[Reason]:
    doubts = [each.warning for each in proposal.doubtful]
    return [Reason(_("Which limits rest on noise?"), doubts)] if doubts else []


def _shock_labels(proposal: Proposal) -> dict[str, str]:
    shocks = proposal.study.settings.shocks
    return {name: _(each.label) if each.label else name for name, each in shocks.items()}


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
        indicator=blocker.indicator and named(blocker.indicator),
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
        before, after = (level(indicator, estimate[[k]]) for k in (blocker.inner, blocker.outer))
        move = _("{indicator} (from {before} to {after})").format(
            indicator=named(indicator), before=before, after=after
        )
        sentences.append(_("In the worst of them, that step moves {move}.").format(move=move))
    return " ".join([*sentences, blocker.rule.reason(blocker.outer)])


def _shocks(proposal: Proposal, decision: Decision) -> Reason:
    if not (labels := _shock_labels(proposal)):
        return Reason(_(SHOCKS), [_("This is not known: the study defines no shock.")])
    if not proposal.shocked:
        return Reason(_(SHOCKS), [_("This is not known: no shock bears on the indicators used.")])
    answers = [_verdict(decision, each, labels[each.shock]) for each in proposal.shocked]
    return Reason(_(SHOCKS), answers, tuple(_shock_details(proposal, decision, labels)))


def _verdict(decision: Decision, shocked: Shocked, label: str) -> str:
    if (indicator := shocked.hardest_hit) is None:
        if len(shocked.accepted) < decision.zone.inside.sum():
            return _("“{shock}”: yes, at the target and the corners.").format(shock=label)
        return _("“{shock}”: yes, every allocation inside them still passes.").format(shock=label)
    verdict = _("“{shock}”: only in part.") if shocked.accepted.any() else _("“{shock}”: no.")
    leading = (decision.indicators[name] for name in shocked.estimates)
    told = dict.fromkeys([*(each for each in leading if each.leads), indicator])
    return " ".join([verdict.format(shock=label), *(_effect(decision, shocked, x) for x in told)])


def _effect(decision: Decision, shocked: Shocked, indicator: Indicator) -> str:
    assert decision.zone.target is not None
    return _(
        "{indicator} goes from {target} to {target_after} at the target, "
        "and from {today} to {today_after} for today's mix."
    ).format(
        indicator=indicator.title,
        target=level(indicator, decision.estimates[indicator.name][[decision.zone.target]]),
        target_after=level(indicator, shocked.estimates[indicator.name][[0]]),
        today=level(indicator, decision.today_estimates[indicator.name]),
        today_after=level(indicator, shocked.today_estimates[indicator.name]),
    )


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
            indicator=named(nearest.indicator),
            share=_share(nearest),
            result=proposal_headline(limits) if limits else _("No allocation meets every rule"),
        )
    meaning = _(
        "A scale turns an indicator into points, between a worst and a best level that the fund "
        "chooses. Each level was moved alone, both ways, by up to {share} of the scale's length."
    )
    details = [_tipped(decision.indicators[name], each) for name, each in found.items()]
    question = _("Do the limits depend on the scales?")
    return Reason(
        question, [answer, *decision.warnings.values()], (meaning.format(share=reach), *details)
    )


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
        indicator.unit.text(each, indicator.decimals + 2, trim=True)
        for each in (tipping.level, tipping.moved_to)
    )
    return wording.format(indicator=indicator.title, before=before, after=after)
