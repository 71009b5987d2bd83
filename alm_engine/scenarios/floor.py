"""The lowest yield that a real-world generator may reach."""

from alm_engine.common.formatting import percent
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.scenarios.scenario_set import Shift
from alm_engine.scenarios.settings import Rates


def floor_under(start: float, rates: Rates, shift: Shift) -> float:
    """The study's floor, lowered by the shift if that would take `start` or the mean across it."""
    if start <= rates.floor:
        message = _(
            "markets.rates.floor: yields start at {start}, which is not above the floor of "
            "{floor}. Lower the floor."
        )
        raise InputError(message.format(start=percent(start, 2), floor=percent(rates.floor, 2)))
    lowest = min(start, rates.long_run_yield) if shift.long_run else start
    # The margin keeps a shift that lands on the floor from passing by a rounding error.
    crosses = lowest + shift.rates < rates.floor + 1e-12
    return rates.floor + shift.rates if crosses else rates.floor
