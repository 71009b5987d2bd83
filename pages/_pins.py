"""Allocations that a visitor has set aside to compare, kept by study in their own browser.

A page places `pin_store()` in its layout and passes the store's data to the functions here.
"""

import math
from collections.abc import Sequence
from enum import StrEnum
from typing import Any, Self

import numpy as np
from dash import dcc
from pydantic import Field

from alm_engine.errors import InputError
from alm_engine.fund import Allocations, Floats, Fund, Lever
from alm_engine.i18n import _
from alm_engine.schema import Section, Share

FORMAT_VERSION = 1
MOST_PINS = 8


class Pins(StrEnum):
    STORE = "alm-pins"


class Pin(Section):
    """Weights are by class name, so that a pin outlives a change in the order of the classes."""

    number: int = Field(ge=1)
    weights: dict[str, Share]
    final_weights: dict[str, Share] | None = None
    index_linked_share: Share | None = None
    rebalancing_period: int | None = Field(None, ge=1, le=120)

    @classmethod
    def of(cls, number: int, allocation: Allocations, fund: Fund) -> Self:
        """`allocation` is a single row."""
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
        return _("Pin {number}").format(number=self.number)

    def allocation(self, fund: Fund) -> Allocations:
        def row(given: dict[str, float] | float) -> Floats:
            if isinstance(given, dict):
                return np.array([[given[each.name] for each in fund.classes]])
            return np.array([given], dtype=float)

        given = {lever: getattr(self, lever) for lever in fund.levers}
        levers: dict[Lever, Floats] = {k: row(v) for k, v in given.items() if v is not None}
        return Allocations(row(self.weights), levers)

    def fits(self, fund: Fund) -> bool:
        names = {each.name for each in fund.classes}
        return all(
            weights.keys() == names and math.isclose(sum(weights.values()), 1, abs_tol=1e-6)
            for weights in (self.weights, self.final_weights or self.weights)
        )


def pin_store() -> dcc.Store:
    return dcc.Store(id=Pins.STORE, storage_type="local")


def pins_in(data: Any, study_id: str, fund: Fund) -> list[Pin]:
    """Those that no longer fit the fund's classes, or cannot be read, are left out."""
    try:
        pins = [Pin.parse(each) for each in _studies(data).get(study_id, ())]
    except (InputError, TypeError):
        return []
    return [pin for pin in pins if pin.fits(fund)][:MOST_PINS]


def with_pin(data: Any, study_id: str, fund: Fund, allocation: Allocations) -> dict[str, Any]:
    """The store's next data. Pinning the same allocation twice changes nothing."""
    pins = pins_in(data, study_id, fund)
    new = Pin.of(1 + max((pin.number for pin in pins), default=0), allocation, fund)
    if any(pin.changed(number=new.number) == new for pin in pins):
        return _stored(data, study_id, pins)
    if len(pins) == MOST_PINS:
        message = _("At most {most} allocations can be pinned. Remove one first.")
        raise InputError(message.format(most=MOST_PINS))
    return _stored(data, study_id, [*pins, new])


def without_pin(data: Any, study_id: str, fund: Fund, number: int) -> dict[str, Any]:
    pins = pins_in(data, study_id, fund)
    return _stored(data, study_id, [pin for pin in pins if pin.number != number])


def _studies(data: Any) -> dict[str, Any]:
    readable = isinstance(data, dict) and data.get("format_version") == FORMAT_VERSION
    return data["studies"] if readable and isinstance(data.get("studies"), dict) else {}


def _stored(data: Any, study_id: str, pins: Sequence[Pin]) -> dict[str, Any]:
    kept = [pin.model_dump(exclude_none=True) for pin in pins]
    return {"format_version": FORMAT_VERSION, "studies": _studies(data) | {study_id: kept}}
