"""The tab of assumptions: one form for each section of the study."""

from collections import Counter
from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, html, set_props

from alm_engine.common.i18n import _
from alm_engine.study.keys import KeyPath
from alm_engine.study.settings import StudySettings
from pages._shell import responds
from pages._ui import card, named
from pages.study.blocks import help_text
from pages.study.desk import DESK_STATE, Desk
from pages.study.fields import counter
from pages.study.forms import GROUPS, SettingsForm
from pages.study.ids import StudyId

GENERAL = "general"
ELSEWHERE = {"grid", "scores", "accept", "shocks", "optimiser"}  # edited on other tabs and pages


def section_of(desk: Desk, path: KeyPath) -> str:
    """The name of the form that holds this key."""
    return path[0] if path and path[0] in _titles(desk) else GENERAL


def assumptions(desk: Desk, last_open: str | None) -> dmc.Tabs:
    """The list of sections, with the form that was last open."""
    titles = _titles(desk)
    shown = last_open if last_open in titles else GENERAL
    counts = section_counts(desk)
    tabs = [
        dmc.TabsTab(title, value=name, rightSection=counter(f"section.{name}", counts))
        for name, title in titles.items()
    ]
    panel = html.Div(dmc.TabsPanel(_form(desk, shown), value=shown), id=StudyId.FORM)
    return dmc.Tabs(
        [dmc.TabsList(tabs, **named(_("Sections"))), panel],
        id=StudyId.SECTION_TABS,
        value=shown,
        orientation="vertical",
        variant="pills",
        className="study-sections",
    )


@responds(Output(StudyId.FORM, "children"), Input(StudyId.SECTION_TABS, "value"), DESK_STATE)
def show_section(shown: str, data: dict[str, Any]) -> dmc.TabsPanel:
    """Build the chosen section's form, and remember the choice."""
    set_props(StudyId.SECTION, {"data": shown})
    return dmc.TabsPanel(_form(Desk.of(data), shown), value=shown)


def section_counts(desk: Desk) -> Counter[str]:
    """How many problems each section has."""
    here = [each for each in desk.problems if each.area == "assumptions"]
    return Counter(f"section.{section_of(desk, each.path)}" for each in here)


def _titles(desk: Desk) -> dict[str, str]:
    keys = SettingsForm(desk).children((), desk.draft.keys)
    names = [name for name, key in keys.items() if key.shape in GROUPS and name not in ELSEWHERE]
    names.sort(key=lambda name: name in StudySettings.model_fields)  # the fund's own come first
    return {GENERAL: _("General")} | {name: _(keys[name].term.label) for name in names}


def _form(desk: Desk, name: str) -> html.Section:
    form, root = SettingsForm(desk), desk.draft.keys
    if name == GENERAL:
        plain = {k: each for k, each in root.children.items() if k not in ELSEWHERE}
        return card(_("General"), form.plain_fields((), replace(root, children=plain)))
    key = root.children[name]
    help = help_text(_(key.term.help))
    return card(_(key.term.label), help, *form.content((name,), key))
