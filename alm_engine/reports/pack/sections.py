"""The pack's first four pages: the proposal, the case, the evidence and the comparison."""

from collections.abc import Iterator, Mapping, Sequence

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.records import Adoption
from alm_engine.reports import figures, register
from alm_engine.reports.balance import most_points
from alm_engine.reports.drift_report import marked_chance
from alm_engine.reports.front import FrontTable
from alm_engine.reports.limit_rows import (
    LimitRow,
    cell_name,
    decimals_of,
    mix,
    row_groups,
    row_keys,
    weight,
)
from alm_engine.reports.pack import charts
from alm_engine.reports.pack.blocks import Block, bullets, cell, page, table, words
from alm_engine.reports.proposal import Proposal
from alm_engine.reports.reasons import BoardCase, Reason
from alm_engine.scoring import Decision, Limits
from alm_engine.scoring.drift import Drift


def recommendation(proposal: Proposal, case: BoardCase, in_force: Adoption | None) -> Block:
    """The first page, which stands alone as the first screen of Decision does."""
    limits, drift = proposal.limits, proposal.drift
    bars = _("Each bar is a range, with a stroke at the target and a diamond for today.")
    return page(
        _("Recommendation"),
        case.headline,
        *(words("callout", each) for each in case.leading),
        words("lead", case.standing),
        *(words("warning", each) for each in case.cautions),
        _limits(limits, drift.drifts),
        words(
            "note",
            _("The target is the allocation to aim for."),
            *row_keys(limits),
            drift.key,
            bars,
        ),
        _answers(case.brief),
        words("callout", _estimated(proposal)),
        words("callout", *register.against_force(limits, in_force)) if in_force else None,
    )


def _answers(reasons: Sequence[Reason]) -> Block:
    return {"kind": "answers", "items": [each._asdict() for each in reasons]}


def _limits(limits: Limits, drifts: Mapping[str, Drift]) -> Block:
    return {
        "kind": "limits",
        "header": [_("Class"), _("Min"), _("Target"), _("Max"), _("Today"), _("Breach")],
        "groups": [
            {"title": title, "rows": [_limit(row, rows, drifts.get(row.name)) for row in rows]}
            for title, rows in row_groups(limits)
        ],
    }


def _limit(row: LimitRow, group: Sequence[LimitRow], drift: Drift | None) -> Block:
    widest = max(figure or 0 for each in group for figure in each.figures) or 1
    return {
        "label": row.limit.label,
        "texts": [*row.texts, marked_chance(drift) if drift else ""],
        "outside": bool(row.arrow),
        "tight": bool(drift and drift.flagged),
        "bar": [None if each is None else each / widest for each in row.figures],
    }


def _estimated(proposal: Proposal) -> str:
    source = proposal.source
    estimated = source.zone.estimated if isinstance(source, Decision) else source.estimated
    if not estimated.any():
        return ""
    if estimated[proposal.row]:
        wording = _(
            "Estimated from other allocations, and marked ≈: {count} of {total}, the target among "
            "them. Run the target in full before adopting these limits."
        )
    else:
        wording = _("Estimated from other allocations, and marked ≈: {count} of {total}.")
    count, total = formatting.number(estimated.sum()), formatting.number(len(estimated))
    return wording.format(count=count, total=total)


def questions(case: BoardCase) -> Block:
    """The further reasons, with their details."""
    return page(
        _("The case for these limits"), _("What a board would ask next"), _answers(case.further)
    )


def evidence(proposal: Proposal) -> Block:
    """The map or the front, and the rules."""
    source, limits = proposal.source, proposal.limits
    finding, *shown = _map(source) if isinstance(source, Decision) else _front(source)
    basis = limits.basis if isinstance(source, Decision) else ""  # a front's is among the reasons
    return page(
        _("Why these limits"),
        finding,
        *shown,
        bullets(_("How they were chosen"), [basis, *limits.notes]),
    )


def _map(decision: Decision) -> tuple[str, Block | None, Block, Block | None]:
    grid, zone = decision.grid, decision.zone
    assert zone.target is not None
    plane = grid.slice(grid.axes[0], grid.axes[1], at=grid.allocation(zone.target))
    finding = _("The best score is at {mix}").format(mix=cell_name(grid, zone.target))
    if zone.total[zone.target] < zone.total.max():
        finding = _("The best accepted score is at {mix}").format(mix=cell_name(grid, zone.target))
    guide = _("Each cell is an allocation, with its total score out of {most}. Higher is better.")
    held = _("This map holds {weights}, as the target does.")
    return (
        finding,
        words("lead", guide.format(most=most_points(decision))),
        charts.heatmap(decision, plane),
        words("note", held.format(weights=mix(grid, plane.at))) if plane.at else None,
    )


def _front(front: FrontTable) -> tuple[str, Block | None, Block, Block | None]:
    guide = _(
        "Each point is an allocation that none found beats on every criterion. "
        "Choosing among them is a matter of preference."
    )
    others = [front.indicators[name].title for name in front.criteria[2:]]
    hidden = _("Also optimised, and not shown: {indicators}.")
    return (
        _("Along this front, a gain on one criterion costs on another"),
        words("lead", guide),
        charts.front(front, front.criteria),
        words("note", hidden.format(indicators=formatting.listing(others))) if others else None,
    )


def comparison(proposal: Proposal) -> Block:
    """The page that sets the target against today's mix."""
    rows = list(_indicator_rows(proposal))
    tones = [row[-1]["tone"] for row in rows]
    finding = _(
        "The target beats today's mix on {better} of {count} indicators, and loses on {worse}"
    )
    if "worse" not in tones:
        finding = _(
            "The target beats today's mix on {better} of {count} indicators, and loses on none"
        )
    key = _(
        "± is the margin of error at 95%, in percentage points (pt). A change that is within its "
        "margin counts as similar."
    )
    units = figures.other_units(each.indicator for each in proposal.measured)
    chances = any(each.indicator.trials for each in proposal.measured)
    return page(
        _("Against today's mix"),
        finding.format(better=tones.count("better"), worse=tones.count("worse"), count=len(rows)),
        table("", [_("Indicator"), _("Today's mix"), _("Target"), _("Change")], rows),
        words("note", key, units, _("A probability has its interval in brackets.") * chances),
        _trades(proposal),
        *_through_time(proposal),
    )


def _indicator_rows(proposal: Proposal) -> Iterator[list[Block]]:
    for each in proposal.measured:
        indicator, today, against = each.indicator, each.today, each.against
        baseline = figures.baseline_of(indicator) if indicator.year else each.reported
        yield [
            cell(f"{indicator.title} {indicator.note}".strip(), indicator.explanation, "strong"),
            cell(figures.with_error(indicator, today) if today else formatting.MISSING, baseline),
            cell(figures.with_error(indicator, each.target), tone="strong"),
            cell(against.verdict, against.change, against.tone)
            if against
            else cell(formatting.MISSING),
        ]


def _trades(proposal: Proposal) -> Block | None:
    """In weights, if the fund has no amounts."""
    title, currency = _("The trades that reach the target"), proposal.study.settings.currency
    if proposal.profile is None:
        moves = [
            [
                each.label,
                weight(each.today),
                weight(each.target),
                formatting.points_between(
                    each.target, each.today, max(map(decimals_of, (each.target, each.today)))
                ),
            ]
            for each in proposal.limits.classes.values()
            if each.today is not None and each.target != each.today
        ]
        return table(title, [_("Class"), _("Today"), _("Target"), _("Change")], moves)
    trades = [
        [
            each.title,
            formatting.money(each.held, currency),
            formatting.money(each.change, currency, signed=True),
            formatting.money(each.cost, currency),
        ]
        for each in proposal.profile.trades
        if abs(each.change) >= 1
    ]
    header = [_("Holding"), _("Today"), _("To buy (+) or sell (−)"), _("Dealing cost")]
    return table(title, header, trades)


def _through_time(proposal: Proposal) -> list[Block | None]:
    if proposal.profile is None or proposal.today_profile is None:
        return []
    target, today = proposal.profile.series[0], proposal.today_profile.series[0]
    settings = proposal.study.settings
    guide = _("The middle line is the median; nine scenarios in ten lie between the outer two.")
    return [
        words("heading", _("{series}, year by year").format(series=target.title)),
        charts.fan(target, today, settings.valuation_date.year, settings.currency),
        words("note", _(target.meaning), guide),
    ]
