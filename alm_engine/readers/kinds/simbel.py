"""SimBEL-style portfolios: a file for each class, known by its columns."""

import math
import statistics

from alm_engine.common.i18n import _
from alm_engine.readers.columns import Column
from alm_engine.readers.table import Columns, Table
from alm_engine.readers.values import read_column

_CLASSES = {"div": "equity", "loyer": "property", "tx_loyer": "property"}


def fits(table: Table) -> bool:
    """Whether the table has SimBEL's own columns, and none for the class."""
    own = all(table.position_of(name) is not None for name in ("num_mp", "val_marche", "val_nc"))
    return own and "class" not in table


def prepare(table: Table) -> None:
    """Map the coupon and the type of issuer of a file of bonds."""
    # The rate is `tx_coupon`; a column `coupon`, where there is one, holds an amount.
    if (rate := table.position_of("tx_coupon")) is not None:
        table.adopt({"coupon": rate})
        if (issuers := table.position_of("type")) is not None:
            table.adopt({"issuer_type": issuers})
    table.require("market_value", "book_value")


def complete(table: Table, columns: Columns) -> None:
    """Make nominals those of whole lines, and tell the class from the columns present."""
    count = len(table.rows)
    if "nominal" in columns:
        columns["nominal"] = _whole_nominals(table, columns)
    if table.options.asset_class:
        return
    if "maturity" in columns:
        types = columns.get("issuer_type", [""] * count)
        columns["class"] = ["government" if "sovereign" in kind else "corporate" for kind in types]
    elif found := [c for header, c in _CLASSES.items() if table.position_of(header) is not None]:
        columns["class"] = found[:1] * count
    elif {table.headers[k].lower() for k in table.unmapped()} <= {"num_mp", "t", "[a]"}:
        columns["class"] = ["cash"] * count
    else:
        return
    note = _("The file has SimBEL's layout, which gave the classes: {classes}.")
    table.note(note.format(classes=", ".join(dict.fromkeys(columns["class"]))))


def _whole_nominals(table: Table, columns: Columns) -> list[float]:
    """SimBEL's nominal is that of one unit, but files like it give that of the line."""
    given = whole = columns["nominal"]
    used = {name: k for name in ("nb_unit", "par") if (k := table.position_of(name)) is not None}
    for name, position in used.items():
        factors = read_column(table, Column(name, "number", name, ""), position)
        del table.sources[name]
        whole = [a * b for a, b in zip(whole, factors, strict=True)]
    if _distance(whole, columns["market_value"]) >= _distance(given, columns["market_value"]):
        if whole != given:
            table.note(_("'nominal' was taken for the whole line, as its market value suggests."))
        return given
    table.adopt(used)
    table.note(_("'nominal' was multiplied by the number of units, as market values suggest."))
    return whole


def _distance(nominals: list[float], values: list[float]) -> float:
    pairs = zip(nominals, values, strict=True)
    gaps = [abs(math.log(a) - math.log(b)) for a, b in pairs if a > 0 and b > 0]
    return statistics.fmean(gaps) if gaps else math.inf
