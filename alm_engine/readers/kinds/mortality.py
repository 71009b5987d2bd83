"""Life tables: death rates or survivors, long or with a column for each sex or generation."""

import math
import re
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from alm_engine.i18n import _
from alm_engine.readers.kinds.sexes import sex_named
from alm_engine.readers.numbers import parse_number
from alm_engine.readers.rows import require_distinct
from alm_engine.readers.table import Columns, Table, few
from alm_engine.readers.values import read_column, read_columns
from alm_engine.readers.words import folded, header_key, text_of

EXTINCT = 1e-3  # a table that ends with fewer of its first survivors than this is closed there


class Series(NamedTuple):
    """A column of death rates (qx) or survivors (lx), and what its header says of it."""

    position: int
    measure: str
    sex: str = ""
    generation: float | None = None


class Point(NamedTuple):
    age: float
    value: float
    row: int


def read(table: Table) -> Columns:
    table.require("age")
    series = _find_series(table)
    keys = read_columns(table, "qx", "lx")
    figures = [_figures(table, each) for each in series]
    table.check()
    labels = list(zip(*(map(repr, values) for values in keys.values()), strict=True))
    require_distinct(table, labels, table.positions["age"])
    if len(series) > 1:
        read = few([table.headers[each.position] for each in series], 3)
        table.sources[series[0].measure] = replace(table.sources[series[0].measure], header=read)
    found = []
    for each, values in zip(series, figures, strict=True):
        for (sex, generation), points in _groups(table, each, keys, values).items():
            rates = _death_rates(table, each, sorted(points))
            found += [(sex, generation, *point) for point in rates]
    table.check()
    if not found:
        table.stop(_("the table holds no death rate for the sex and ages asked for."))
    sexes, generations, ages, rates, rows = map(list, zip(*sorted(found), strict=True))
    table.keep(rows)
    columns: Columns = {"age": ages, "qx": rates}
    if any(sexes):
        columns["sex"] = sexes
    if any(generations):
        columns["generation"] = [year or math.nan for year in generations]
    return columns


def _find_series(table: Table) -> list[Series]:
    by_hand = [name for name in ("qx", "lx") if name in table.options.columns and name in table]
    keys = {k for name, k in table.positions.items() if name not in ("qx", "lx")}
    free = sorted({*table.unmapped(), *table.positions.values()} - keys)
    if not by_hand and (wide := _by_generation(table, free) or _by_sex(table, free)):
        return wide
    for name in by_hand or ("qx", "lx"):
        if name in table:
            if name in table.rivals:
                table.ask_for(table.kind.by_name[name], table.rivals[name])
            return [Series(table.positions[name], name)]
    if len(free) == 1 and (measure := _measure(table, free[0])):
        return [Series(free[0], measure)]
    table.require("qx")
    return []


def _by_generation(table: Table, free: list[int]) -> list[Series]:
    years = {
        k: re.fullmatch(r"(?:g|gen|x)? ?((?:18|19|2\d)\d\d)", folded(table.headers[k]))
        for k in free
    }
    found = {k: float(year[1]) for k, year in years.items() if year}
    if len(found) < 2 or len(set(found.values())) < len(found):
        return []
    table.note(_("The years across the top were read as years of birth."))
    measure = _measure(table, max(found)) or "qx"
    return [Series(k, measure, "", year) for k, year in found.items()]


def _by_sex(table: Table, free: list[int]) -> list[Series]:
    """One column for each sex, named in its header or in a band above several headers."""
    band, current = {}, ""
    for position, cell in enumerate(table.above[-1] if table.above else ()):
        band[position] = current = sex_named(text_of(cell)) if cell != "" else current
    sexes = {k: sex_named(table.headers[k]) or band.get(k, current) for k in free}
    for measure in ("qx", "lx"):
        found = [
            Series(k, measure, sex)
            for k, sex in sexes.items()
            if sex and _measure(table, k) == measure
        ]
        if sorted(each.sex for each in found) == ["F", "M"]:
            return found
    return []


def _measure(table: Table, position: int) -> str | None:
    header = table.headers[position]
    words = {header_key(header), *folded(header).split()}
    for name in ("qx", "lx"):
        if words & table.kind.by_name[name].keys.keys():
            return name
    if words & {"mx", "dx", "ex", "px", "ax", "tx"}:
        return None
    spelt = (parse_number(cell) for cell in table.cells(position))
    values = [value for number in spelt if number and (value := number.value(None))]
    if len(values) < 2:
        return None
    if values[0] == max(values) > values[-1]:  # so does life expectancy, but from no round figure
        return "lx" if values[0] == 1 or values[0] >= 100 else None
    return "qx"


def _figures(table: Table, series: Series) -> list[float]:
    column = table.kind.by_name[series.measure]
    # A column of a wide table may start late or end early.
    wide = bool(series.sex or series.generation)
    return read_column(table, replace(column, required=not wide), series.position)


def _groups(
    table: Table, series: Series, keys: Columns, values: list[float]
) -> dict[tuple[str, float], list[Point]]:
    """By sex and generation, which is 0 in a period table."""
    wanted = table.options.sex
    label = series.sex or wanted or sex_named(table.sheet.name or "")
    groups = defaultdict(list)
    for row, (age, value) in enumerate(zip(keys["age"], values, strict=True)):
        sex = (keys["sex"][row] if "sex" in keys else "") or label
        generation = keys["generation"][row] if "generation" in keys else series.generation
        if wanted in (None, sex) and not math.isnan(value):
            groups[sex, generation if generation and generation > 0 else 0].append(
                Point(age, value, row)
            )
    return groups


def _death_rates(table: Table, series: Series, points: list[Point]) -> list[Point]:
    for count, after in enumerate(points):
        if after.age != points[0].age // 1 + count:
            table.fault(
                _("ages must be whole and follow one another."), after.row, table.positions["age"]
            )
            return []
    if series.measure == "lx":
        points = _from_survivors(table, series, points)
    if points and points[-1].value < 1:
        note = _("The table stops at age {age}: nobody lives through the year after.")
        table.note(note.format(age=text_of(points[-1].age)))
    return points


def _from_survivors(table: Table, series: Series, points: list[Point]) -> list[Point]:
    """Generational tables hold zeros before the age at which they start."""
    table.note(_("Death rates were worked out from the survivors: qx = 1 − l(x+1) / l(x)."))
    alive = [k for k, point in enumerate(points) if point.value > 0]
    if not alive:
        return []
    points = points[alive[0] : alive[-1] + 2]
    rates = []
    for now, later in pairwise(points):
        if later.value > now.value:
            table.fault(
                _("the survivors outnumber those of the age before."), later.row, series.position
            )
            return []
        if now.value:
            rates.append(now._replace(value=(now.value - later.value) / now.value))
    if 0 < points[-1].value <= EXTINCT * points[0].value:
        rates.append(points[-1]._replace(value=1.0))
    return rates
