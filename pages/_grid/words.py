"""A grid's results in sentences."""

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.reports.limit_rows import mix, proposal_headline
from alm_engine.scoring import Decision, Grid, Slice
from workers import Progress


def slice_note(grid: Grid, plane: Slice) -> str:
    """The weights at which a slice holds the other axes; empty on a grid of two."""
    if not plane.at:
        return ""
    return _("This slice holds {weights}. Choose other weights for another.").format(
        weights=mix(grid, plane.at)
    )


def headline(decision: Decision, progress: Progress) -> str:
    """The limits in a title, or why there are none yet."""
    if not decision.complete:
        return _("Working out the limits…") if progress.active else _("No limits yet")
    if (limits := decision.limits) is None:
        finding = _("No allocation meets every rule")
    else:
        finding = proposal_headline(limits)
    if progress.state != "done" and decision.zone.estimated.any():
        return _("Preview: {finding}").format(finding=finding[:1].lower() + finding[1:])
    return finding


def estimation_note(decision: Decision, progress: Progress, by_shortcut: bool = False) -> str:
    """How much of the limits rests on estimates; empty if nothing is estimated."""
    zone = decision.zone
    if not zone.estimated.any():
        return ""
    if progress.state == "done" and by_shortcut:
        wording = _("Estimated by the study's shortcut: {count} of {cells} allocations.")
    elif progress.state == "done":
        wording = _("Estimated from your results: {count} of {cells} allocations; see Completion.")
    elif zone.target is None or zone.unconfirmed:
        wording = _("Still estimated: {count} of {cells} allocations, so the limits may move.")
    else:
        wording = _(
            "Still estimated: {count} of {cells} allocations. Target and corners are exact."
        )
    count, cells = formatting.number(zone.estimated.sum()), formatting.number(len(decision.grid))
    return wording.format(count=count, cells=cells)


def why_no_limits(decision: Decision, progress: Progress) -> str:
    """A sentence on why there are no limits; empty if there are some."""
    if not decision.complete and progress.active:
        return _("Each allocation is projected and scored; the map fills in as they finish.")
    if not decision.complete:
        return _("Some allocations have no score. Resume the projection to get limits.")
    if (rule := decision.zone.binding_rule) is None:
        return ""
    binding = _("The rule that blocks most: {rule}").format(rule=rule.statement)
    return f"{binding} {decision.zone.way_out(rule)}"


def accepted_count(decision: Decision) -> str:
    """How many of the scored allocations are accepted, in a sentence."""
    if not decision.zone.computed.any():
        return ""
    wording = (
        _("Allocations accepted: {accepted} of {count}.")
        if decision.complete
        else _("Allocations accepted so far: {accepted} of {count}.")
    )
    return wording.format(
        accepted=formatting.number(decision.zone.accepted.sum()),
        count=formatting.number(decision.zone.computed.sum()),
    )
