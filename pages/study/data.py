"""The tab of tables: the files behind each, and where to drop more."""

import datetime
from typing import Any

from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.common.sentences import retold
from alm_engine.reports.templates import template
from alm_engine.study.drafts import Draft, guide_for, tables
from alm_engine.study.drafts.guide import SCENARIOS
from alm_engine.study.drafts.tables import TablePart
from alm_engine.study.tables import digest_of
from pages._shell import download, responds
from pages._ui import alert, card, named, table
from pages._ui.drop_zone import drop_zone
from pages.study.balance import labels_of
from pages.study.blocks import bullets, help_text
from pages.study.desk import Desk, button, pressed
from pages.study.fields import field
from pages.study.tables_shown import row_count, totals

_FIRST = ("name", "valuation_date", "currency")


def data(desk: Desk) -> html.Div:
    """A card for each table that the study uses, with its files."""
    draft, guide = desk.draft, guide_for(desk.draft.model)
    first = html.Div(
        [field(desk, (key,), draft.value(key)) for key in _FIRST],
        className="study-fields study-first",
    )
    faults = [each.text for each in desk.problems if each.area == "data" and not each.path]
    kinds = [kind for kind in guide.tables if kind not in guide.unused(draft)]
    shown = (*kinds, "scenarios")
    files = tuple(f"{name}: " for kind in shown for name in tables.parts(draft, kind))
    loose = [note for note in draft.notes if not note.startswith(files)]
    parts = [
        card(None, first) if desk.base is None else None,
        alert(bullets(faults), "error") if faults else None,
        *(_table(desk, kind) for kind in kinds),
        _scenarios(desk),
        card(_("Adjustments"), bullets(list(map(retold, loose)))) if loose else None,
    ]
    return html.Div(parts, className="stack")


@pressed("template", access=responds)
def download_template(_desk: Desk, kind: str) -> None:
    """Download an empty workbook with this table's columns."""
    download(template(kind), f"{kind}.xlsx")


@pressed("remove-file")
def remove_file(desk: Desk, on: str) -> None:
    """Take one file's rows out of the draft."""
    kind, file = file_at(desk.draft, on)
    desk.edit(lambda draft: tables.without_file(draft, kind, file))


def file_at(draft: Draft, on: str) -> tuple[str, str]:
    """The kind and the name that a button stands for. Users' text stays out of components' ids."""
    kind, _slash, tag = on.partition("/")
    return kind, next((name for name in tables.parts(draft, kind) if digest_of(name) == tag), "")


def _table(desk: Desk, kind: str) -> html.Section:
    draft, guide = desk.draft, guide_for(desk.draft.model)
    need, held = guide.tables[kind], tables.parts(draft, kind)
    label = _(need.label)
    needed = html.Span(_("Needed"), className="study-tag study-needed")
    state = needed if kind in guide.missing(draft) else None
    if not held:
        hint = _("or drop it here: Excel, ODS or CSV")
    elif need.several:
        hint = _("or drop it here, to add to this table or replace it")
    else:
        hint = _("or drop it here, to replace this table")
    zone = drop_zone({"drop": kind}, _("Choose a file"), hint, several=need.several)
    told = named(_("Download a template: {table}").format(table=label))
    blank = button("template", _("Download a template"), kind, variant="subtle", ml=-14, **told)
    about = html.Div([html.H2([label, state]), help_text(_(need.help)), blank])
    files = html.Ul(
        [_file(draft, kind, name, part) for name, part in held.items()], className="study-rows"
    )
    content = [files if held else None, zone, _classes(desk) if kind == "assets" and held else None]
    return html.Section(
        [about, html.Div(content, className="stack")],
        className="card study-table",
        **named(label),
    )


def _scenarios(desk: Desk) -> html.Section | None:
    if not (held := tables.parts(desk.draft, "scenarios")):
        return None
    files = [f"{name} · {row_count(len(part.frame))}" for name, part in held.items()]
    notes = [note for name in held for note in tables.notes_on(desk.draft, name)]
    help = help_text(_(SCENARIOS.help))
    return card(_(SCENARIOS.label), help, *map(html.H3, files), bullets(notes))


def _file(draft: Draft, kind: str, name: str, part: TablePart) -> html.Li:
    sums = (
        _("{label} {total}").format(label=label, total=total)
        for label, total in totals(kind, part.frame).items()
    )
    facts = html.P(" · ".join([row_count(len(part.frame)), *list(sums)[:2]]), className="note")
    words: list[Any] = [html.H3(name), facts]
    if notes := tables.notes_on(draft, name):
        summary = html.Summary(_("What was assumed ({count})").format(count=len(notes)))
        words.append(html.Details([summary, bullets(notes)]))
    read_at = part.entry.get("valuation_date")
    if (
        read_at
        and read_at != draft.value("valuation_date")
        and kind not in ("curve", "mortality", "lapses")
    ):
        text = _("It was read as at {date}. If it holds dates or calendar years, drop it again.")
        words.append(
            alert(
                text.format(date=formatting.date(datetime.date.fromisoformat(read_at))), "warning"
            )
        )
    on = f"{kind}/{digest_of(name)}"
    buttons = [
        button(
            "edit-file",
            _("View and edit"),
            on,
            **named(_("View and edit {name}").format(name=name)),
        ),
        button("remove-file", _("Remove"), on, **named(_("Remove {name}").format(name=name))),
    ]
    return html.Li([html.Div(words), html.Div(buttons, className="row")])


def _classes(desk: Desk) -> html.Div:
    draft, labels = desk.draft, labels_of(desk.draft)
    lines = draft.tables.frames["assets"].groupby("class")["market_value"].agg(["size", "sum"])
    lines = lines.reindex(list(labels), fill_value=0)
    rows = []
    for name, count, value in lines.itertuples():
        told = {"aria-label": _("Kind of {name}").format(name=labels[name]), "size": "xs"}
        path = ("classes", name, "kind")
        kind = field(desk, path, draft.value(*path), label=None, description=None, **told)
        rows.append([labels[name], formatting.number(count), formatting.number(value), kind])
    header = [_("Class"), _("Lines"), _("Market value"), _("Projected as")]
    note = _("Check how each class is projected. Its other settings are under Assumptions.")
    return html.Div(
        [table(header, rows), html.P(note, className="note")], className="study-classes"
    )
