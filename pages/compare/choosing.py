"""Adding and removing allocations. A link's pins never overwrite the visitor's own."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, ctx, html, set_props

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.fund import Allocations
from pages._grid.pinning import proposed_target
from pages._pins import PIN_STORE, Pin, added, link_text, pins_from_link, pins_in, stored
from pages._shell import VIEW_STATE, View, clicked, in_browser, notify, reads, responds
from pages._shell.actions import by_key, faults_shown_in
from pages._ui import named
from pages.compare.form import allocation_form, typed_allocation
from pages.compare.ids import CompareId
from pages.compare.shown import MARKS, TODAY

TARGET = "-"  # among the names of the fund's references
BASKET = State(PIN_STORE, "data"), State(CompareId.ADDRESS, "data"), VIEW_STATE

in_browser(
    "compare.readAddress",
    Output(CompareId.ADDRESS, "data"),
    Input(CompareId.ADDRESS, "id"),
    on_load=True,
)
in_browser(
    "compare.writeAddress",
    Input(CompareId.SHOWN, "data"),
    Input(CompareId.FOCUS, "value"),
    VIEW_STATE,
)


@dataclass(frozen=True)
class Basket:
    """The pins on screen, and where they come from."""

    store: Any
    view: View
    pins: Sequence[Pin]
    linked: bool  # whether they are a link's, and differ from the visitor's own

    @classmethod
    def of(cls, store: Any, address: dict[str, Any] | None, view: View) -> Self:
        """The pins that the address names, or else the visitor's own."""
        own = pins_in(store, view.saved.id, view.study.fund)
        if not address or address["pins"] is None:
            return cls(store, view, own, linked=False)
        try:
            pins = pins_from_link(address["pins"], view.study.fund)
        except InputError as error:
            notify(str(error), "error")
            set_props(CompareId.ADDRESS, {"data": None})
            return cls(store, view, own, linked=False)
        return cls(store, view, pins, linked=pins != own)

    def add(self, allocation: Allocations, name: str) -> None:
        """Pin this allocation and put it in focus."""
        pins, pin = added(self.pins, allocation, self.view.study.fund, name)
        self.become(pins)
        set_props(CompareId.FOCUS, {"value": str(pin.number)})

    def become(self, pins: Sequence[Pin]) -> None:
        """Show these pins: in the address if they came from a link, else as the visitor's own."""
        if self.linked:
            set_props(CompareId.ADDRESS, {"data": {"pins": link_text(pins), "show": None}})
        else:
            self.keep(pins)

    def keep(self, pins: Sequence[Pin]) -> None:
        """Make these the visitor's own pins."""
        set_props(PIN_STORE, {"data": stored(self.store, self.view.saved.id, pins)})
        set_props(CompareId.ADDRESS, {"data": None})


@reads(
    Output(CompareId.SHOWN, "data"),
    Output(CompareId.FOCUS, "children"),
    Output(CompareId.FOCUS, "value"),
    Output(CompareId.LINKED, "hidden"),
    Input(PIN_STORE, "data"),
    Input(CompareId.ADDRESS, "data"),
    VIEW_STATE,
    State(CompareId.FOCUS, "value"),
)
def show(store: Any, address: Any, view: View, focus: str | None) -> tuple[Any, ...]:
    """Show a chip for each pin, and settle which is in focus."""
    basket = Basket.of(store, address, view)
    numbers = [TODAY, *(str(pin.number) for pin in basket.pins)]
    wanted = focus or (address or {}).get("show")
    focus = wanted if wanted in numbers else numbers[-1]
    return link_text(basket.pins), _chips(basket.pins), focus, not basket.linked


def _chips(pins: Sequence[Pin]) -> list[html.Div]:
    def chip(label: str, place: int, value: str, *beside: Any) -> html.Div:
        pill = dmc.Chip(
            MARKS[place].beside(label), value=value, variant="outline", className="chip"
        )
        return html.Div([pill, *beside], className="pin")

    def remove(pin: Pin) -> html.Button:
        words = _("Unpin {pin}").format(pin=pin.label)
        id = {"type": CompareId.UNPIN, "number": pin.number}
        return html.Button("×", id=id, title=words, className="unpin", **named(words))

    others = enumerate(pins, start=1)
    return [
        chip(_("Today"), 0, TODAY),
        *(chip(pin.label, place, str(pin.number), remove(pin)) for place, pin in others),
    ]


@responds(
    Input({"type": CompareId.OFFER, "name": ALL}, "n_clicks"),
    Input({"type": CompareId.UNPIN, "number": ALL}, "n_clicks"),
    Input(CompareId.ADOPT, "n_clicks"),
    Input(CompareId.LEAVE, "n_clicks"),
    *BASKET,
)
def edit(_offers: Any, _unpins: Any, _adopt: int, _leave: int, *state: Any) -> None:
    """Add or remove a pin, or adopt or leave those of a link, as the button says."""
    button, basket = clicked(), Basket.of(*state)
    if button == CompareId.ADOPT:
        basket.keep(basket.pins)
    elif button == CompareId.LEAVE:
        set_props(CompareId.ADDRESS, {"data": None})
        set_props(CompareId.FOCUS, {"value": None})
    elif button["type"] == CompareId.UNPIN:
        basket.become([pin for pin in basket.pins if pin.number != button["number"]])
    elif button["name"] == TARGET:
        basket.add(*proposed_target(basket.view))
    else:
        reference = basket.view.study.fund.references[button["name"]]
        basket.add(reference.allocation, _(reference.label))


@responds(
    Output(CompareId.DIALOG, "children"),
    Output(CompareId.DIALOG, "opened"),
    Input(CompareId.TYPE_IN, "n_clicks"),
    VIEW_STATE,
)
def open_form(_clicks: int, view: View) -> tuple[html.Div, bool]:
    """Open the dialog in which an allocation is typed."""
    return allocation_form(view.study), True


@responds(
    Input(CompareId.SUBMIT, "n_clicks"),
    State({"type": CompareId.FIELD, "key": ALL}, "value"),
    *BASKET,
)
def submit(_clicks: int, _values: list[Any], *state: Any) -> None:
    """Pin the typed allocation, or show its faults."""
    clicked()
    basket = Basket.of(*state)
    with faults_shown_in(CompareId.FAULT):
        basket.add(*typed_allocation(by_key(ctx.states_list[0]), basket.view.study))
        set_props(CompareId.DIALOG, {"opened": False})
