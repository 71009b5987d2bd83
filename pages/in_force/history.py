"""Each decision: who took it, when and why, what it changed, and whether it can be reproduced."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, Literal

from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.records import Adoption
from alm_engine.reports import register
from alm_engine.reports.limit_rows import limits_headline
from alm_engine.reports.reproduction import corrected_since, recorded_figures, reproduction
from alm_engine.study import Study
from pages._shell import link
from pages._ui import alert, card, limits_table, named, small_button, table
from pages._ui.moments import moment
from pages.in_force.ids import InForceId
from workers.adopting import ReproductionJob

TONES: dict[str, Literal["info", "warning", "error"]] = {
    "same": "info",
    "corrected": "warning",
    "different": "error",
}


def history_card(adoptions: Sequence[Adoption]) -> html.Section:
    """The card that lists these adoptions, which come latest first."""
    entries = [_entry(*pair) for pair in zip_longest(adoptions, adoptions[1:])]
    return card(_("Decisions"), html.Ol(entries, className="decisions"))


def reproduced_id(adoption: Adoption) -> str:
    """The id of the place where this decision's reproduction shows."""
    return f"{InForceId.REPRODUCED}-{adoption.number}"


def _entry(adoption: Adoption, previous: Adoption | None) -> html.Li:
    limits = adoption.limits
    if previous is None:
        changes = [_("These are the first limits adopted for this study.")]
    else:
        same = _("The limits of decision {number} are renewed unchanged.")
        changes = register.changes(previous.limits, limits) or [same.format(number=previous.number)]
    source = _("From the optimiser's front") if adoption.motion.search else _("From the score map")
    record = _("Recorded by {author} on {moment} · version {version} · seed {seed} · study {hash}")
    facts = record.format(
        author=adoption.author or formatting.MISSING,
        moment=moment(adoption.adopted_at),
        version=adoption.version,
        seed=adoption.seed,
        hash=adoption.digest,
    )
    basis = [html.P(each, className="note") for each in (limits.basis, *limits.notes)]
    details = [
        html.Summary(limits_headline(limits, limits.limited)),
        limits_table(limits, _("Then")),
    ]
    actions = [
        small_button(_("Reproduce"), {"type": InForceId.REPRODUCE, "number": adoption.number}),
        html.A(
            _("Open version {version} of the study").format(version=adoption.version),
            href=link("/", adoption.study_id, adoption.version),
            target="_blank",  # a new tab has no unsaved choices to lay over it
            rel="noopener",
        ),
    ]
    parts = [
        html.H3(register.signature(adoption)),
        html.Blockquote(adoption.reason),
        html.Ul([html.Li(each) for each in changes]),
        html.Details([*details, *basis]),
        html.P(f"{source} · {facts}", className="note"),
        html.Div(actions, className="row"),
        html.Div(id=reproduced_id(adoption)),
    ]
    return html.Li(parts, className="stack tight")


def reproduced(adoption: Adoption, job: ReproductionJob) -> Any:
    """The progress of computing a decision again, or what came of it."""
    progress, found = job.progress, job.result
    if progress.active:
        done = str(progress.done) if progress.done and progress.total else None
        bar = html.Progress(value=done, max=progress.total, **named(_("Progress")))
        words = html.Span(_("Computing this decision again, with an empty cache…"))
        return alert(html.Div([words, bar], className="progress"))
    if found is None:
        stopped = _("The computation stopped before its end. {cause}")
        return alert(stopped.format(cause=progress.cause), "error")
    told = reproduction(adoption.motion, found, job.study)
    lists = {_("Corrections that moved it"): told.corrections, _("Differences"): told.differences}
    parts: list[Any] = [html.B(told.verdict)]
    for title, lines in lists.items():
        if lines:
            parts += [html.Div(title), html.Ul([html.Li(each) for each in lines])]
    return alert(parts, TONES[told.kind])


def figures_card(adoption: Adoption, study: Study) -> html.Section:
    """The target's indicators as they were recorded. `study` is the decision's version."""
    rows = recorded_figures(adoption.motion, study)
    return card(
        _("What was expected of the target"),
        table([_("Indicator"), _("On record")], rows),
        html.P(corrected_since(adoption.motion, study), className="note"),
    )
