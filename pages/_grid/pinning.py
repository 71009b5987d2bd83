"""Pinning a cell of the grid, for the Compare page."""

from typing import Any

from dash import ALL, Input, State, html, set_props

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.fund import Allocations
from pages._grid.ids import Shared
from pages._grid.job import decision_of, grid_job
from pages._grid.slices import chosen_cell
from pages._pins import PIN_STORE, added, pin_store, pins_in, stored
from pages._shell import VIEW_STATE, View, clicked, notify, responds
from pages._ui import small_button

PATIENCE_SECONDS = 4.0  # lets a quick grid, or one in the cache, arrive
PINS = State(PIN_STORE, "data")


def proposed_target(view: View) -> tuple[Allocations, str]:
    """The target and the name to pin it under; raise InputError if there is none."""
    if not decision_of(view).complete:
        grid_job(view).wait(PATIENCE_SECONDS)
    decision = decision_of(view)
    if not decision.complete:
        raise InputError(
            _("There is no target yet. The Decision page shows how far the scores have got.")
        )
    if decision.zone.target is None:
        raise InputError(_("There is no target, since no allocation meets every rule."))
    return decision.grid.allocations[[decision.zone.target]], _target_name(view)


def pin_button(label: str, id: Shared) -> html.Div:
    """A button that pins, with the store that it needs."""
    return html.Div([small_button(label, id), pin_store()])


@responds(
    Input(Shared.PIN_CELL, "n_clicks"),
    State({"type": Shared.WEIGHT, "axis": ALL}, "value"),
    PINS,
    VIEW_STATE,
)
def pin_cell(_clicks: int, levels: list[str], store: Any, view: View) -> None:
    """Pin the chosen cell."""
    clicked()
    decision = decision_of(view)
    cell = chosen_cell(decision, levels)
    is_target = decision.complete and cell == decision.zone.target
    _pin(store, view, decision.grid.allocations[[cell]], _target_name(view) if is_target else "")


@responds(Input(Shared.PIN_TARGET, "n_clicks"), PINS, VIEW_STATE)
def pin_target(_clicks: int, store: Any, view: View) -> None:
    """Pin the proposed target."""
    clicked()
    _pin(store, view, *proposed_target(view))


def _target_name(view: View) -> str:
    """It may still move while estimated cells are being projected."""
    settled = grid_job(view).progress.state == "done"
    return _("Proposed target") if settled else _("Provisional target")


def _pin(store: Any, view: View, allocation: Allocations, name: str) -> None:
    fund, study_id = view.study.fund, view.saved.id
    pins, pin = added(pins_in(store, study_id, fund), allocation, fund, name)
    set_props(PIN_STORE, {"data": stored(store, study_id, pins)})
    notify(_("“{pin}” is on the Compare page.").format(pin=pin.label))
