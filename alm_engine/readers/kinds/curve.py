"""Yield curves: zero-coupon rates, or the forward rates or prices that imply them."""

import math
import re

from alm_engine.i18n import _
from alm_engine.readers.kinds import eiopa
from alm_engine.readers.rows import require_distinct
from alm_engine.readers.table import Columns, Table
from alm_engine.readers.values import read_column
from alm_engine.readers.words import folded

_MEASURES = ("rate", "forward", "discount_factor")


def read(table: Table) -> Columns:
    if eiopa.is_shocked(table.sheet.name):
        table.stop(_("EIOPA's shocked sheets often hold stale figures. Read its spot rates."))
    published = eiopa.header_row(table.sheet.rows)
    if published is not None and published == table.header_row:
        eiopa.prepare(table)
    else:
        _find_columns(table)
    known = table.kind.by_name
    found = [name for name in _MEASURES if name in table]
    name = next((name for name in found if name in table.options.columns), found[0])
    maturities = read_column(table, known["maturity"])
    table.check()
    require_distinct(table, maturities, table.positions["maturity"])
    if 0 in maturities:
        table.note(_("The row of maturity 0 was left out."))
    order = sorted((k for k, t in enumerate(maturities) if t > 0), key=maturities.__getitem__)
    if not order:
        table.stop(_("the curve has no maturity above 0."))
    table.keep(order)
    maturities = [maturities[k] for k in order]
    values = read_column(table, known[name].needed())
    table.check()
    if name == "discount_factor":
        table.note(_("Zero-coupon rates were worked out from the discount factors."))
        values = [_rate(math.log(price), t) for price, t in zip(values, maturities, strict=True)]
    elif name == "forward" or re.search(r"\bforwards?\b", folded(table.header(name))):
        table.note(_("Zero-coupon rates were compounded from the forward rates."))
        values = _from_forwards(maturities, values)
    elif "swap" in folded(table.header(name)):
        table.note(_("These seem to be swap rates: set the curve's instrument to 'swap'."))
    return {"maturity": maturities, "rate": values}


def _find_columns(table: Table) -> None:
    if table.options.volatility_adjustment:
        table.note(_("This is not EIOPA's workbook: no volatility adjustment was added."))
    free = table.unmapped()
    if "maturity" not in table and free[:1] == [0] and _counts_years(table):
        table.adopt({"maturity": 0})
        table.note(_("Maturities were read from '{header}'.").format(header=table.headers[0]))
    table.require("maturity")
    if any(name in table for name in _MEASURES):
        table.note_unread()
        if table.options.country:
            table.note(_("The file has no column for each country, so none was chosen."))
    else:
        free = table.unmapped()
        position = eiopa.country_column(table, [])
        if position is None and len(free) == 1 and "maturity" in table:
            position = free[0]
        if position is not None:
            table.adopt({"rate": position})
            table.note(_("Rates were read from '{header}'.").format(header=table.headers[position]))
        if "rate" not in table:
            table.ask_for(table.kind.by_name["rate"], free or None)
    table.check()


def _counts_years(table: Table) -> bool:
    first = [str(cell).removesuffix(".0") for cell in table.cells(0)[:3]]
    return first in (["1", "2", "3"], ["0", "1", "2"])


def _rate(log_price: float, maturity: float) -> float:
    return math.expm1(min(-log_price / maturity, 50))


def _from_forwards(maturities: list[float], forwards: list[float]) -> list[float]:
    """Each forward rate holds from the maturity before its own."""
    rates, log_price = [], 0.0
    for start, end, forward in zip([0.0, *maturities], maturities, forwards, strict=False):
        log_price -= (end - start) * math.log1p(forward)
        rates.append(_rate(log_price, end))
    return rates
