"""The tab where the user's own scenarios enter a study."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, ctx, dcc, html
from dash.exceptions import PreventUpdate

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.common.sentences import retold
from alm_engine.errors import InputError
from alm_engine.readers import Reading, ReadOptions
from alm_engine.review.own_scenarios import notes_on, with_scenarios, without_scenarios
from alm_engine.review.scenario_uses import uses_of
from alm_engine.review.validation_words import REMARKS, VIEWS
from alm_engine.scenarios.own.paths import OwnSet
from alm_engine.scenarios.own.reading import read_scenarios
from alm_engine.scenarios.validation.report import SHORT_VALUATION
from alm_engine.study import Study
from pages._shell import VIEW_STATE, View, clicked, writes
from pages._ui import card, small_button
from pages._ui.drop_zone import drop_zone, dropped_bytes
from pages.scenarios import questions
from pages.scenarios.ids import ScenariosId
from pages.scenarios.saving import save


def importing(study: Study) -> list[Any]:
    """The tab's content: the set that the study holds, and where to drop another."""
    layouts = [
        _(
            "One table with a row for each scenario and year, under the headers scenario, year, "
            "equity, property, rate_1, rate_10… and, if you have them, inflation and deflator. "
            "The export on the Validation tab is such a table."
        ),
        _(
            "Or several files, or their zip, as SimBEL has them: one for each index, with years "
            "across and scenarios down, and one for each year's curves, with maturities across."
        ),
        _("Indices are levels with income reinvested. Rates are spot rates, compounded yearly."),
    ]
    upload = card(
        _("Run the fund on scenarios from your own generator"),
        _notes(layouts),
        drop_zone(ScenariosId.OWN_DROP, _("Scenario files"), _("CSV, Excel or zip."), several=True),
        dcc.Store(id=ScenariosId.OWN_OPTIONS, data={}),
    )
    return [_held(study), upload, html.Div(id=ScenariosId.OWN_PREVIEW, className="stack")]


def _size(own: OwnSet) -> dict[str, str]:
    return {"count": formatting.number(own.count), "years": str(own.years)}


def _notes(notes: list[str]) -> html.Ul:
    return html.Ul([html.Li(each) for each in notes], className="scenarios-notes")


def _held(study: Study) -> html.Section | None:
    if (own := study.inputs.own_scenarios) is None:
        return None
    views = [_(VIEWS[name]) for name, use in uses_of(study).items() if use.generator == "imported"]
    used = _("Used by: {views}.").format(views=formatting.listing(views))
    return card(
        _("This study holds {count} imported scenarios over {years} years").format(**_size(own)),
        _notes([used if views else _("No view uses them."), *map(retold, notes_on(study))]),
        actions=[small_button(_("Remove them"), ScenariosId.OWN_REMOVE.of("all"))],
    )


def _read(contents: list[str], names: list[str], options: dict[str, Any]) -> tuple[str, Reading]:
    name = names[0] if len(names) == 1 else "scenarios"
    files = dict(zip(names, map(dropped_bytes, contents), strict=True))
    return name, read_scenarios(name, files, ReadOptions.parse(options))


def _offer(reading: Reading, study: Study) -> html.Section:
    own, uses = OwnSet(reading.frame), uses_of(study)
    fitting = [name for name, use in uses.items() if use.valuing == own.has_deflators]
    boxes = []
    for name, use in uses.items():
        cut = _("Its horizon would fall from {before} to {after} years.")
        remarks = [cut.format(before=use.years, after=own.years)] * (use.years > own.years)
        if use.valuing and own.years < SHORT_VALUATION:
            remarks.append(_(REMARKS["short"]))
        if own.has_deflators and not use.valuing:
            remarks.append(_("It expects real-world scenarios, and these are risk neutral."))
        if own.has_deflators or not use.valuing:
            boxes.append(
                dmc.Checkbox(label=_(VIEWS[name]), value=name, description=" ".join(remarks))
            )
    notes = list(reading.notes)
    if not own.has_inflation:
        notes.append(_("There is no price index, so inflation will be the study's."))
    if own.capacity != own.count:
        message = _(
            "Projections run in batches of 50, so the set will count as {capacity} scenarios. "
            "Errors will be those of the scenarios that it really holds."
        )
        notes.append(message.format(capacity=formatting.number(own.capacity)))
    views = dmc.CheckboxGroup(
        dmc.Stack(boxes, gap="xs", mt="xs"),
        id=ScenariosId.OWN_VIEWS.of("all"),
        label=_("Use them for"),
        value=fitting,
    )
    title = _("Read {count} real-world scenarios over {years} years")
    if own.has_deflators:
        title = _("Read {count} risk-neutral scenarios over {years} years")
    button = dmc.Button(_("Use these scenarios"), id=ScenariosId.OWN_USE.of("all"))
    return card(title.format(**_size(own)), _notes(notes), views, html.Div(button))


@writes(
    Output(ScenariosId.OWN_PREVIEW, "children"),
    Output(ScenariosId.OWN_OPTIONS, "data"),
    Input(ScenariosId.OWN_DROP, "contents"),
    Input(ScenariosId.OWN_ANSWER.of(ALL), "value"),
    State(ScenariosId.OWN_DROP, "filename"),
    State(ScenariosId.OWN_OPTIONS, "data"),
    VIEW_STATE,
)
def preview(
    contents: list[str], _answers: list[Any], names: list[str], options: dict[str, Any], view: View
) -> tuple[Any, dict[str, Any]]:
    """Read the dropped files; show what they hold, or ask the reader's questions."""
    if not contents:
        raise PreventUpdate
    dropped = ctx.triggered_id == ScenariosId.OWN_DROP
    options = {} if dropped else questions.answered(options, *questions.answer()[1:])
    try:
        return _offer(_read(contents, names, options)[1], view.study), options
    except InputError as error:
        fields = questions.fields(ScenariosId.OWN_ANSWER, "", questions.trouble_of(error))
        return card(_("These scenarios cannot be read yet"), *fields), options


@writes(
    Input(ScenariosId.OWN_USE.of(ALL), "n_clicks"),
    State(ScenariosId.OWN_VIEWS.of(ALL), "value"),
    State(ScenariosId.OWN_DROP, "contents"),
    State(ScenariosId.OWN_DROP, "filename"),
    State(ScenariosId.OWN_OPTIONS, "data"),
    VIEW_STATE,
)
def use(
    _clicks: list[Any],
    chosen: list[Any],
    contents: list[str],
    names: list[str],
    options: dict[str, Any],
    view: View,
) -> None:
    """Save the study with the dropped scenarios in the ticked views."""
    clicked()
    if not (views := [each for each in chosen[0] or () if each in uses_of(view.study)]):
        raise InputError(_("Choose at least one view to use them for."))
    name, reading = _read(contents, names, options)
    study = with_scenarios(view.saved.study, name, reading, views)
    save(view, study, _("Imported scenarios from {file}.").format(file=name))


@writes(Input(ScenariosId.OWN_REMOVE.of(ALL), "n_clicks"), VIEW_STATE)
def remove(_clicks: list[Any], view: View) -> None:
    """Save the study without its imported scenarios."""
    clicked()
    save(view, without_scenarios(view.saved.study), _("Removed the imported scenarios."))
