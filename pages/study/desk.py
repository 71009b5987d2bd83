"""What one browser is working on: a saved study with its own edits, or a study not yet saved."""

import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, wraps
from typing import Any, Self
from urllib.parse import urlencode

import dash_mantine_components as dmc
from dash import MATCH, Input, Output, State, ctx, no_update, set_props
from dash.exceptions import PreventUpdate

from alm_engine.common.i18n import _, language
from alm_engine.errors import InputError
from alm_engine.fund.units import IndicatorUnit
from alm_engine.records import KeptDraft, SavedStudy
from alm_engine.study import Study
from alm_engine.study.differences import StudyChange, differences
from alm_engine.study.drafts import Draft, Problem, class_labels, problems
from pages._shell import author, responds, services, writes
from pages._shell.ids import Shell
from pages.study.ids import StudyId, Tab

PATH = "/study"
DESK = Input(StudyId.DESK, "data")
DESK_STATE = State(StudyId.DESK, "data")
CHANGED = Input(StudyId.CHANGED, "data")


@dataclass(frozen=True)
class Desk:
    """The draft that one browser edits, and the saved version that it starts from."""

    draft_id: str
    kept: KeptDraft | None  # None until the first edit
    base: SavedStudy | None  # the version that the edits start from; None for a new study
    study_id: str | None  # the one that the other pages show

    @classmethod
    def of(cls, data: dict[str, Any] | None) -> Self:
        """The desk for the data in the browser's `DESK` store."""
        if data is None:
            raise PreventUpdate
        records, study_id = services().records, data["study"]
        if (new := records.drafts.find(data["draft"] or "")) and new.study_id is None:
            return cls(new.id, new, None, study_id)
        draft_id = f"{data['browser']}-{study_id}"
        if study_id is None:
            return cls(draft_id, None, None, None)
        kept = records.drafts.find(draft_id)
        base = records.open(study_id, kept.based_on if kept else data["version"])
        return cls(draft_id, kept, base, study_id)

    @property
    def empty(self) -> bool:
        """Whether there is neither a draft nor a saved study."""
        return self.kept is None and self.base is None

    @property
    def draft(self) -> Draft:
        """The kept draft, or else the saved version as one."""
        if self.kept:
            return self.kept.draft
        if self.base is None:
            raise InputError(_("This draft has been saved or discarded."))
        return _draft_of(self.base.study)

    @property
    def problems(self) -> list[Problem]:
        """What must be put right before the draft can run."""
        return _problems(self.draft, language())

    @property
    def has_fund(self) -> bool:
        """Whether all is right but, perhaps, the grid and the scores."""
        return all(each.area == "grid" for each in self.problems)

    @cached_property
    def changes(self) -> list[StudyChange]:
        """How the draft differs from its saved version."""
        return differences(_draft_of(self.base.study), self.draft) if self.base else []

    @property
    def names(self) -> dict[str, str]:
        """Labels for the names of classes, shocks and indicators."""
        names: dict[str, str] = {}
        if self.base:
            study = self.base.study
            names |= {
                name: _(each.label) for name, each in study.settings.shocks.items() if each.label
            }
            with suppress(InputError):  # a later release may refuse what an earlier one saved
                names |= {name: each.title for name, each in study.fund.indicators.items()}
        return names | class_labels(self.draft)

    @property
    def units(self) -> dict[str, IndicatorUnit]:
        """The units of the saved version's indicators, by name."""
        with suppress(InputError):
            if self.base:
                return {name: each.unit for name, each in self.base.study.fund.indicators.items()}
        return {}

    def edit(self, change: Callable[[Draft], Draft], *, redraw: bool = True) -> None:
        """Apply a change to the draft, which is dropped if it comes back to its saved version."""
        unchanged = self._unchanged if self.base else None
        services().records.drafts.edit(self.draft_id, change, author(), self.base, unchanged)
        announce(redraw=redraw)

    def latest(self) -> Draft:
        """The draft as the edits made since this desk was opened have left it."""
        return replace(self, kept=services().records.drafts.find(self.draft_id)).draft

    def _unchanged(self, draft: Draft) -> bool:
        return self.base is not None and not differences(_draft_of(self.base.study), draft)


def announce(*, redraw: bool = True) -> None:
    """Have the page follow a change; without `redraw`, the open tab keeps its fields."""
    for store in (StudyId.CHANGED, StudyId.REDRAW) if redraw else (StudyId.CHANGED,):
        set_props(store, {"data": uuid.uuid4().hex})


def open_page(study_id: str | None, draft_id: str | None, tab: Tab) -> None:
    """Go to a saved study, or to the draft of a new one."""
    query = {name: id for name, id in {"study": study_id, "draft": draft_id}.items() if id}
    set_props(StudyId.TABS, {"value": tab})
    set_props(Shell.LOCATION, {"href": f"{PATH}?{urlencode(query)}"})


def button(action: str, label: str, on: str = "", **props: Any) -> dmc.Button:
    """A button that calls the function declared with `pressed(action)`, passing `on`."""
    look = {"variant": "default", "size": "xs"}
    return dmc.Button(label, id={"action": action, "on": on}, **(look | props))


def pressed(action: str, *states: State, access: Any = writes) -> Callable[[Any], Any]:
    """Declare `function(desk, on, *states)` for the buttons of this action."""
    buttons = {"action": action, "on": MATCH}

    def declare(function: Callable[..., None]) -> Callable[..., None]:
        @wraps(function)
        def answer(clicks: int | None, data: dict[str, Any], *values: Any) -> Any:
            if not clicks:
                raise PreventUpdate
            function(Desk.of(data), ctx.triggered_id["on"], *values)
            return no_update

        # With an output on the button, Dash does not call back when the button merely appears.
        dependencies = Output(buttons, "loading"), Input(buttons, "n_clicks"), DESK_STATE, *states
        access(*dependencies)(answer)
        return function

    return declare


@pressed("go", access=responds)
def go(_desk: Desk, on: str) -> None:
    """Open the tab that `on` names, and perhaps a section of the assumptions."""
    tab, _dot, section = on.partition("#")[0].partition(".")
    if section:
        set_props(StudyId.SECTION, {"data": section})
    set_props(StudyId.TABS, {"value": tab})
    set_props(StudyId.DIALOG, {"opened": False})
    announce()


@lru_cache(maxsize=8)
def _draft_of(study: Study) -> Draft:
    return Draft.of(study)


@lru_cache(maxsize=8)
def _problems(draft: Draft, _language: str) -> list[Problem]:
    return problems(draft)
