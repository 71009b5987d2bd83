"""Yield curves: zero-coupon rates, or the forward rates or prices that imply them."""

import math
import re
from collections.abc import Callable
from itertools import pairwise

from alm_engine.common.i18n import _
from alm_engine.readers.dates import parse_date, years_between
from alm_engine.readers.figures import read_years
from alm_engine.readers.headers import candidates
from alm_engine.readers.kinds import eiopa
from alm_engine.readers.kinds.terms import holds_dates, years_left
from alm_engine.readers.meanings import Clue, clue_for, clue_in, settle
from alm_engine.readers.numbers import parse_number
from alm_engine.readers.reading import Source
from alm_engine.readers.rows import require_distinct
from alm_engine.readers.table import Columns, Table
from alm_engine.readers.tenors import tenor_years
from alm_engine.readers.values import bounded, read_column
from alm_engine.readers.vocabulary import PERIODS_A_YEAR
from alm_engine.readers.words import folded, is_missing, text_of

_MEASURES = ("rate", "forward", "discount_factor")
_COMPOUNDING: dict[str, Callable[[float, float], float]] = {
    "year": lambda rate, _years: rate,
    "continuous": lambda rate, _years: math.expm1(rate),
    "half_year": lambda rate, _years: (1 + rate / 2) ** 2 - 1,
    "quarter": lambda rate, _years: (1 + rate / 4) ** 4 - 1,
    "month": lambda rate, _years: (1 + rate / 12) ** 12 - 1,
    "simple": lambda rate, years: max(1 + rate * years, 1e-9) ** (1 / years) - 1,
    "per_month": lambda rate, _years: (1 + rate) ** 12 - 1,
}


def read(table: Table) -> Columns:
    """Return maturities in years, in order, and zero-coupon rates compounded yearly."""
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
    maturities = _maturities(table)
    table.check()
    require_distinct(table, maturities, table.positions["maturity"])
    if _is_numbered_from_zero(table, name, maturities):
        maturities = [maturity + 1 for maturity in maturities]
    if 0 in maturities:
        table.note(_("The row of maturity 0 was left out."))
    order = sorted((k for k, t in enumerate(maturities) if t > 0), key=maturities.__getitem__)
    if not order:
        table.stop(_("the curve has no maturity above 0."))
    table.keep(order)
    maturities = [maturities[k] for k in order]
    values = read_column(table, known[name].needed(), plausible=_could_be_fractions)
    table.check()
    if name != "discount_factor":
        rates = _zero_rates(table, name, maturities, values)
        table.check()
        if not _prices_prevail(table, name, maturities, rates):
            return {"maturity": maturities, "rate": rates}
        values = read_column(table, known["discount_factor"].needed())
        table.check()
    table.note(_("Zero-coupon rates were worked out from the discount factors."))
    rates = [_rate(math.log(price), t) for price, t in zip(values, maturities, strict=True)]
    return {"maturity": maturities, "rate": rates}


def _maturities(table: Table) -> list[float]:
    column, position = table.kind.by_name["maturity"], table.positions["maturity"]
    terms, header = sorted(table.rough(position)), table.headers[position]
    if table.literal:
        return read_column(table, column)
    if terms[0] >= 1900 or (terms[-1] == 0 and holds_dates(table, position)):
        return years_left(table)
    clue = _unit_by_dates(table, table.rough(position))
    if clue is None and (terms[-1] > 200 or _are_months(terms)):
        about = _("'{header}' runs up to {last}").format(header=header, last=text_of(terms[-1]))
        clue = Clue("month", about)
    if clue is None:
        return read_column(table, column)
    table.sources["maturity"] = Source("maturity", header)
    years = read_years(table, column, position, clue=clue)
    for row in (row for row, cell in enumerate(table.cells(position)) if is_missing(cell)):
        table.fault(_("a value is required."), row, position)
    table.check()
    return bounded(table, column, position, years)


def _unit_by_dates(table: Table, terms: list[float]) -> Clue | None:
    """A column of dates beside the terms tells their unit."""
    for other in table.unmapped():
        ends = [text_of(table.rows[row][other]) for row in (0, -1)]
        first, last = (day and (day.dmy or day.mdy) for day in map(parse_date, ends))
        if first and last and first != last and not any(map(parse_number, ends)):
            count = (terms[-1] - terms[0]) / years_between(first, last)
            units = (unit for unit, n in PERIODS_A_YEAR.items() if 0.85 < count / n < 1.15)
            if (unit := next(units, None)) and all(terms[1:]):
                return Clue(unit, f"'{table.headers[other]}'", True)
    return None


def _are_months(terms: list[float]) -> bool:
    """Whether the terms look like months, such as 3, 6, 12, 24, 60."""
    long = [term for term in terms if term > 12]
    return 12 in terms and len(long) > 1 and all(term % 6 == 0 for term in long)


def _could_be_fractions(rates: list[float]) -> bool:
    """Whether the rates, read as fractions, make a plausible curve."""
    rounded = len(rates) > 2 and all(round(rate, 2) == rate for rate in rates)
    return not (
        min(rates) < -0.015 or rates[-1] - rates[0] > 0.06 or (rounded and max(rates) > 0.1)
    )


def _is_numbered_from_zero(table: Table, name: str, maturities: list[float]) -> bool:
    """Whether 0, 1, 2… count the rows, as a program writes them, and the first is year 1."""
    if table.literal or len(maturities) < 2 or maturities != list(range(len(maturities))):
        return False
    header, position = table.header("maturity"), table.positions[name]
    about, clue = f"'{header}'", None
    first = table.rough(table.positions.get("discount_factor", position))[0]
    if "discount_factor" in table:  # the price of 1 paid at once is 1
        clue = Clue("from_one", about, True) if first not in (0, 1) else None
    elif 0 < abs(first) < 50 and (
        header.startswith("[")
        or name == "forward"
        or _quote(table, name) == "forward"
        or not candidates(table.kind.by_name["maturity"], [header])
    ):
        clue = Clue("from_one", about)
    return settle(table, "numbering", clue) == "from_one"


def _quote_clue(table: Table, name: str) -> Clue | None:
    coded = clue_in("quote", text_of(table.rows[0][table.positions["maturity"]]))  # PY_10Y
    return clue_for(table, "quote", table.kind.by_name[name], table.positions[name]) or coded


def _quote(table: Table, name: str) -> str:
    return clue.sense if (clue := _quote_clue(table, name)) else "spot"


def _zero_rates(
    table: Table, name: str, maturities: list[float], rates: list[float]
) -> list[float]:
    """Return zero-coupon rates compounded yearly, however the file quotes them."""
    header = folded(table.header(name))
    forward = name == "forward" or bool(re.search(r"\bforwards?\b", header))
    if table.literal:
        if forward:
            table.note(_("Zero-coupon rates were compounded from the forward rates."))
        elif "swap" in header:
            table.note(_("These seem to be swap rates: set the curve's instrument to 'swap'."))
        return _from_forwards(maturities, rates) if forward else rates
    clue = _quote_clue(table, name)
    if forward and not (clue and clue.sense == "instantaneous"):
        clue = Clue("forward", f"'{table.header(name)}'", True)
    quote = settle(table, "quote", clue, "rate")
    clue = clue_for(table, "compounding", table.kind.by_name[name], table.positions[name])
    if clue is None and "discount_factor" in table and quote == "spot":
        fitting = (
            each
            for each in _COMPOUNDING
            if _agree(table, maturities, _yearly(each, maturities, rates))
        )
        clue = Clue(next(fitting, "year"), f"'{table.header('discount_factor')}'", True)
    spans = [b - a for a, b in pairwise([0.0, *maturities])] if quote == "forward" else maturities
    compounding = settle(table, "compounding", clue, "rate")
    rates = _yearly("continuous" if quote == "instantaneous" else compounding, spans, rates)
    if quote == "instantaneous":  # each span takes the mean of the rates at its ends
        rates = [math.sqrt((1 + a) * (1 + b)) - 1 for a, b in pairwise([rates[0], *rates])]
    if quote == "par":
        return _from_par_rates(table, maturities, rates)
    return rates if quote == "spot" else _from_forwards(maturities, rates)


def _yearly(compounding: str, spans: list[float], rates: list[float]) -> list[float]:
    convert = _COMPOUNDING[compounding]
    return [convert(rate, span) for rate, span in zip(rates, spans, strict=True)]


def _agree(table: Table, maturities: list[float], rates: list[float]) -> bool:
    """Whether these rates give the file's discount factors, as far as both are rounded."""
    prices = table.rough(table.positions["discount_factor"])
    rounding = 10.0 ** -max(len(f"{price:.8f}".rstrip("0").partition(".")[2]) for price in prices)
    lines = zip(maturities, rates, prices, strict=True)
    return all(
        abs((1 + r) ** -t - p) <= min(rounding, 0.005) + 6e-5 * t * p for t, r, p in lines if p
    )


def _prices_prevail(table: Table, name: str, maturities: list[float], rates: list[float]) -> bool:
    chosen = name in table.options.columns
    if (
        table.literal
        or chosen
        or "discount_factor" not in table
        or _agree(table, maturities, rates)
    ):
        return False
    clue = Clue("discount_factor", f"'{table.header(name)}', '{table.header('discount_factor')}'")
    return settle(table, "source", clue) == "discount_factor"


def _from_par_rates(table: Table, maturities: list[float], par: list[float]) -> list[float]:
    """Bootstrapped year by year, with par rates in a straight line between those given."""
    import numpy as np

    years, annuity, zeros = range(1, math.ceil(maturities[-1]) + 1), 0.0, []
    for year, coupon in zip(years, np.interp(years, maturities, par).tolist(), strict=True):
        if (price := (1 - coupon * annuity) / (1 + coupon)) <= 0:
            table.stop(
                _("these par rates give no positive price at {years} years.").format(years=year)
            )
        annuity += price
        zeros.append(_rate(math.log(price), year))
    found = np.interp(maturities, years, zeros).tolist()
    return [p if t <= 1 else zero for t, p, zero in zip(maturities, par, found, strict=True)]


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
        if position is None and table.sheet.turned and (day := table.options.valuation_date):
            position = table.position_of(day.isoformat())
        if position is not None:
            table.adopt({"rate": position})
            table.note(_("Rates were read from '{header}'.").format(header=table.headers[position]))
        if "rate" not in table:
            table.ask_for(table.kind.by_name["rate"], free or None)
    table.check()


def _counts_years(table: Table) -> bool:
    first = [str(cell).removesuffix(".0") for cell in table.cells(0)[:3]]
    if not table.literal and all(map(tenor_years, table.cells(0))):
        return True
    if not table.literal and table.options.valuation_date and holds_dates(table, 0):
        return all(parse_date(text_of(cell)) for cell in table.cells(0))
    return first in (["1", "2", "3"], ["0", "1", "2"])


def _rate(log_price: float, maturity: float) -> float:
    return math.expm1(min(-log_price / maturity, 50))


def _from_forwards(maturities: list[float], forwards: list[float]) -> list[float]:
    """Return zero-coupon rates from forwards, each of which ends at its own maturity."""
    rates, log_price = [], 0.0
    for start, end, forward in zip([0.0, *maturities], maturities, forwards, strict=False):
        log_price -= (end - start) * math.log1p(forward)
        rates.append(_rate(log_price, end))
    return rates
