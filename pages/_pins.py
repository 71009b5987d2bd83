"""Allocations that a visitor has set aside to compare, kept by study in their own browser.

A page places `pin_store()` in its layout and passes the store's data to the functions here.
"""

import json
import math
from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from dash import dcc
from pydantic import Field

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.common.schema import Section, Share
from alm_engine.errors import InputError
from alm_engine.fund import Allocations, Fund, Lever

FORMAT_VERSION = 1
MOST_PINS = 5
LONGEST_NAME = 40
PIN_STORE = "alm-pins"


class Pin(Section):
    """One allocation set aside. Weights are by class name, so it outlives a change of order."""

    number: int = Field(ge=1)
    name: str = Field("", max_length=LONGEST_NAME)
    weights: dict[str, Share]
    final_weights: dict[str, Share] | None = None
    index_linked_share: Share | None = None
    rebalancing_period: int | None = Field(None, ge=1, le=120)

    @classmethod
    def of(cls, number: int, allocation: Allocations, fund: Fund) -> Self:
        """The pin of this single allocation."""
        names = [each.name for each in fund.classes]
        rows = [("weights", allocation.weights), *allocation.levers.items()]
        fields = {
            key: dict(zip(names, values[0].clip(0, 1).tolist(), strict=True))
            if values.ndim == 2
            else float(values[0])
            for key, values in rows
        }
        return cls.parse({"number": number, **fields})

    @property
    def label(self) -> str:
        """Its name, or else its number."""
        return self.name or _("Pin {number}").format(number=self.number)

    def allocation(self, fund: Fund) -> Allocations:
        """Its weights and levers, as one row in the order of the fund's classes."""

        def row(given: dict[str, float] | float) -> Floats:
            if isinstance(given, dict):
                return np.array([[given[each.name] for each in fund.classes]])
            return np.array([given], dtype=float)

        given = {lever: getattr(self, lever) for lever in fund.levers}
        levers: dict[Lever, Floats] = {k: row(v) for k, v in given.items() if v is not None}
        return Allocations(row(self.weights), levers)

    def fits(self, fund: Fund) -> bool:
        """Whether it has exactly the fund's classes, with weights that sum to one."""
        names = {each.name for each in fund.classes}
        return all(
            weights.keys() == names and math.isclose(sum(weights.values()), 1, abs_tol=1e-6)
            for weights in (self.weights, self.final_weights or self.weights)
        )


def pin_store() -> dcc.Store:
    """The browser's local store of pins."""
    return dcc.Store(id=PIN_STORE, storage_type="local")


def pins_in(data: Any, study_id: str, fund: Fund) -> list[Pin]:
    """The study's pins in the store's data, without any that are damaged or no longer fit."""
    try:
        pins = [Pin.parse(each) for each in _studies(data).get(study_id, ())]
    except (InputError, TypeError):
        return []
    return [pin for pin in pins if pin.fits(fund)][:MOST_PINS]


def added(
    pins: Sequence[Pin], allocation: Allocations, fund: Fund, name: str = ""
) -> tuple[list[Pin], Pin]:
    """All the pins, and this allocation's. It is never pinned twice, and no name is used twice."""
    new = Pin.of(1 + max((pin.number for pin in pins), default=0), allocation, fund)
    same = next((pin for pin in pins if pin.changed(number=new.number, name="") == new), None)
    if same is None and len(pins) == MOST_PINS:
        message = _("At most {most} allocations can be pinned. Remove one first.")
        raise InputError(message.format(most=MOST_PINS))
    new = (same or new).changed(name=name or (same or new).name)
    by_number = {pin.number: pin.changed(name="") if pin.name == name else pin for pin in pins}
    return list((by_number | {new.number: new}).values()), new


def with_pin(data: Any, study_id: str, fund: Fund, allocation: Allocations) -> dict[str, Any]:
    """The store's data with this allocation pinned."""
    return stored(data, study_id, added(pins_in(data, study_id, fund), allocation, fund)[0])


def without_pin(data: Any, study_id: str, fund: Fund, number: int) -> dict[str, Any]:
    """The store's data without the pin of this number."""
    pins = pins_in(data, study_id, fund)
    return stored(data, study_id, [pin for pin in pins if pin.number != number])


def stored(data: Any, study_id: str, pins: Sequence[Pin]) -> dict[str, Any]:
    """The store's data with this study's pins replaced."""
    return {"format_version": FORMAT_VERSION, "studies": _studies(data) | {study_id: _plain(pins)}}


def link_text(pins: Sequence[Pin]) -> str:
    """The pins to the last bit, in characters that e-mail leaves alone. Empty for none."""
    text = json.dumps(_plain(pins), separators=(",", ":")).encode()
    return f"{FORMAT_VERSION}.{urlsafe_b64encode(text).decode().rstrip('=')}" if pins else ""


def pins_from_link(text: str, fund: Fund) -> list[Pin]:
    """Read the pins that `link_text` wrote; raise InputError if they are damaged."""
    if not text:
        return []
    damaged = InputError(_("The allocations in this link cannot be read. It may have been cut."))
    version, _dot, code = text.partition(".")
    try:
        pins = [Pin.parse(each) for each in json.loads(urlsafe_b64decode(f"{code}=="))]
    except (ValueError, TypeError, RecursionError):
        raise damaged from None
    distinct = len({pin.number for pin in pins})
    if version != str(FORMAT_VERSION) or not len(pins) == distinct <= MOST_PINS:
        raise damaged
    if not all(pin.fits(fund) for pin in pins):
        raise InputError(_("The allocations in this link do not fit this study's asset classes."))
    return pins


def _studies(data: Any) -> dict[str, Any]:
    readable = isinstance(data, dict) and data.get("format_version") == FORMAT_VERSION
    return data["studies"] if readable and isinstance(data.get("studies"), dict) else {}


def _plain(pins: Sequence[Pin]) -> list[dict[str, Any]]:
    return [pin.model_dump(exclude_defaults=True) for pin in pins]
