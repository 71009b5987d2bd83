"""Life tables: death rates or survivors, long or with a column for each sex or generation."""

import math
import re
import statistics
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from alm_engine.common.i18n import _
from alm_engine.readers.kinds.decrements import SINCE_THE_START, leaving, measure_of, rivals_of
from alm_engine.readers.kinds.sexes import sex_named
from alm_engine.readers.meanings import Clue, clue_in, settle
from alm_engine.readers.numbers import parse_number
from alm_engine.readers.reading import Question, plain_choices
from alm_engine.readers.rows import require_distinct
from alm_engine.readers.table import Columns, Table, few
from alm_engine.readers.tenors import bands_in
from alm_engine.readers.values import read_column, read_columns, yearly
from alm_engine.readers.words import folded, header_key, text_of

EXTINCT = 1e-3  # a table that ends with fewer of its first survivors than this is closed there


class MortalitySeries(NamedTuple):
    """A column of death rates (qx) or survivors (lx), and what its header says of it."""

    position: int
    measure: str
    sex: str = ""
    generation: float | None = None


class Point(NamedTuple):
    """A death rate or a number of survivors at one age, and the row that it came from."""

    age: float
    value: float
    row: int


def read(table: Table) -> Columns:
    """Return yearly death rates by whole age, and by sex and generation where given."""
    table.require("age")
    table.check()
    series = _find_series(table)
    widths = _open_bands(table)
    keys = read_columns(table, "qx", "lx")
    table.check()
    read = [_figures(table, each, keys["age"]) for each in series]
    series, figures = [each for each, __ in read], [values for __, values in read]
    table.check()
    labels = list(zip(*(map(repr, values) for values in keys.values()), strict=True))
    require_distinct(table, labels, table.positions["age"])
    if len(series) > 1:
        name = next(name for name in ("qx", "lx") if name in table.sources)
        headers = few([table.headers[each.position] for each in series], 3)
        table.sources[name] = replace(table.sources[name], header=headers)
    found = []
    for each, values in zip(series, figures, strict=True):
        for (sex, generation), points in _groups(table, each, keys, values).items():
            rates = _death_rates(table, each, _year_by_year(table, each, sorted(points), widths))
            found += [(sex, generation, *point) for point in rates]
    table.check()
    if not found:
        table.stop(_("the table holds no death rate for the sex and ages asked for."))
    if series[0].generation and _are_calendar_years(table, series, min(keys["age"])):
        found = _by_year_of_birth(found)
    table.positions |= {f"series {each.position}": each.position for each in series}
    table.note_unread()
    sexes, generations, ages, rates, rows = map(list, zip(*sorted(found), strict=True))
    table.keep(rows)
    columns: Columns = {"age": ages, "qx": rates}
    if any(sexes):
        columns["sex"] = sexes
    if any(generations):
        columns["generation"] = [year or math.nan for year in generations]
    return columns


def _find_series(table: Table) -> list[MortalitySeries]:
    by_hand = [name for name in ("qx", "lx") if name in table.options.columns and name in table]
    keys = {k for name, k in table.positions.items() if name not in ("qx", "lx")}
    free = sorted({*table.unmapped(), *table.positions.values()} - keys)
    if not by_hand and (wide := _by_generation(table, free) or _by_sex(table, free)):
        return wide
    for name in by_hand or ("qx", "lx"):
        if name in table:
            sexed = [k for k in table.rivals.get(name, ()) if sex_named(table.headers[k])]
            if len(sexed) == 1 and len(table.rivals[name]) == 2 and not table.literal:
                (table.positions[name],) = set(table.rivals.pop(name)) - set(sexed)
            if name in table.rivals:
                table.ask_for(table.kind.by_name[name], table.rivals[name])
            return _with_rivals(table, MortalitySeries(table.positions[name], name))
    if len(free) == 1 and not table.literal and clue_in("measure", table.headers[free[0]]):
        return [MortalitySeries(free[0], "lx" if _measure(table, free[0]) == "lx" else "qx")]
    if len(free) == 1 and (measure := _measure(table, free[0])):
        return [MortalitySeries(free[0], measure)]
    table.require("qx")
    return []


def _with_rivals(table: Table, series: MortalitySeries) -> list[MortalitySeries]:
    """The other sex joins the column that was found; any other rates raise a question."""
    column = table.kind.by_name[series.measure]
    others = rivals_of(table, column, series.position)
    if not (table.literal or column.name in table.options.columns):
        named = (k for k in table.unmapped() if sex_named(table.headers[k]) and _measure(table, k))
        others = sorted({*others, *(k for k in named if _measure(table, k) == series.measure)})
    if len(others) == 1 and "sex" not in table and (sex := sex_named(table.headers[others[0]])):
        if settle(table, "sex", Clue("pair", f"'{table.headers[others[0]]}'", True)) == "pair":
            return [
                series._replace(sex="MF".replace(sex, "")),
                MortalitySeries(others[0], series.measure, sex),
            ]
    elif others:
        text = _("Other columns hold rates too: {headers}. Which one should be read?")
        headers = [table.headers[k] for k in (series.position, *others)]
        listed = few([f"'{header}'" for header in headers[1:]])
        table.ask(
            Question("columns", text.format(headers=listed), plain_choices(headers), column.name)
        )
    return [series]


def _are_calendar_years(table: Table, series: list[MortalitySeries], youngest: float) -> bool:
    texts = [
        *table.titles,
        table.header("age"),
        table.sheet.name or "",
        table.headers[series[0].position],
    ]
    clue = next(filter(None, (clue_in("years", text) for text in texts)), None)
    first = min(each.generation or 0 for each in series)
    if clue is None and (first >= 2000 or first + youngest > 2035):  # too young to hold a policy
        clue = Clue("calendar", few([table.headers[each.position] for each in series], 3))
    if settle(table, "years", clue) == "calendar":
        return True
    table.note(_("The years across the top were read as years of birth."))
    return False


def _by_year_of_birth(found: list[tuple]) -> list[tuple]:
    """Turn calendar years into generations, which go on at the rates of the latest year."""
    latest = {(sex, age): year for sex, year, age, *__ in sorted(found)}
    births = {(sex, year - age) for sex, year, age, *__ in found}
    moved = [(sex, year - age, age, *rest) for sex, year, age, *rest in found]
    last = [each for each in found if latest[each[0], each[2]] == each[1]]
    for sex, year, age, *rest in last:
        moved += [(sex, born, age, *rest) for s, born in births if s == sex and born + age > year]
    return [each for each in moved if each[1] >= 1800]


def _open_bands(table: Table) -> dict[float, int]:
    """Puts its first age in place of each band. Returns the bands' widths, by first age."""
    position = table.positions["age"]
    bands = bands_in(table.cells(position))
    for cells in table.rows:
        cells[position] = (
            float(bands[cells[position]][0]) if cells[position] in bands else cells[position]
        )
    return {first: last - first + 1 for first, last in bands.values()}


def _year_by_year(
    table: Table, series: MortalitySeries, points: list[Point], widths: dict[float, int]
) -> list[Point]:
    """Fill in single ages, if the table is abridged into bands or goes by fives."""
    steps = [int(after.age - before.age) for before, after in pairwise(points)]
    by_fives = len(steps) > 1 and all(p.age % 5 == 0 or p.age == 1 for p in points)
    if not (by_fives or max(widths.values(), default=1) > 1) or max(steps, default=5) == 1:
        return points
    spans = list(zip(points, [*steps, widths.get(points[-1].age, 1)], strict=True))
    table.note(_("The table is abridged: the ages of a band were all given one yearly rate."))
    if series.measure == "lx":
        ends = [point.value for point in (*points[1:], points[-1])]
        return [
            Point(p.age + k, p.value * (end / p.value) ** (k / n) if p.value else 0.0, p.row)
            for (p, n), end in zip([*spans[:-1], (points[-1], 1)], ends, strict=True)
            for k in range(n)
        ]
    header = table.headers[series.position]
    clue = clue_in("bands", header) or Clue("whole", f"'{header}'")
    central = (said := clue_in("measure", header)) and said.sense == "central"
    whole = settle(table, "bands", None if central else clue) == "whole"
    return [
        Point(p.age + k, 1 - (1 - p.value) ** (1 / n) if whole else p.value, p.row)
        for p, n in spans
        for k in range(n)
    ]


def _by_generation(table: Table, free: list[int]) -> list[MortalitySeries]:
    years = {
        k: re.fullmatch(r"(?:g|gen|x)? ?((?:18|19|2\d)\d\d)", folded(table.headers[k]))
        for k in free
    }
    found = {k: float(year[1]) for k, year in years.items() if year}
    if len(found) < 2 or len(set(found.values())) < len(found):
        return []
    measure = _measure(table, max(found)) or "qx"
    return [MortalitySeries(k, measure, "", year) for k, year in found.items()]


def _by_sex(table: Table, free: list[int]) -> list[MortalitySeries]:
    """One column for each sex, named in its header or in a band above several headers."""
    band, current = {}, ""
    for position, cell in enumerate(table.above[-1] if table.above else ()):
        band[position] = current = sex_named(text_of(cell)) if cell != "" else current
    sexes = {k: sex_named(table.headers[k]) or band.get(k, current) for k in free}
    for measure in ("qx", "lx"):
        found = [
            MortalitySeries(k, measure, sex)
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
    if not table.literal and sex_named(header) and clue_in("measure", header):
        return "qx"
    if words & {"mx", "dx", "ex", "px", "ax", "tx"}:
        return None
    spelt = (parse_number(cell) for cell in table.cells(position))
    values = [value for number in spelt if number and (value := number.value(None))]
    if len(values) < 2:
        return None
    if values[0] == max(values) > values[-1]:  # so does life expectancy, but from no round figure
        return "lx" if values[0] == 1 or values[0] >= 100 else None
    return "qx"


def _figures(
    table: Table, series: MortalitySeries, ages: list[float]
) -> tuple[MortalitySeries, list[float]]:
    """Yearly death rates or survivors, whichever the column turns out to give."""

    def plausible(rates: list[float]) -> bool:
        young = {age: q for q, age in zip(rates, ages, strict=True) if 5 <= age <= 55 and 0 < q < 1}
        return len(set(young.values())) < 3 or not 0.1 < statistics.median(young.values()) < 0.8

    column, position = table.kind.by_name[series.measure], series.position
    # A column of a wide table may start late or end early.
    wide = bool(series.sex or series.generation)
    values = read_column(table, replace(column, required=not wide), position, plausible)
    if series.measure == "lx" or table.literal:
        return series, values
    sense = measure_of(table, column, position, values)
    if sense in SINCE_THE_START:
        return series._replace(measure="lx"), leaving(sense, values)
    return series, yearly(table, column, position, leaving(sense, values))


def _groups(
    table: Table, series: MortalitySeries, keys: Columns, values: list[float]
) -> dict[tuple[str, float], list[Point]]:
    """Group the points by sex and by generation, which is 0 in a period table."""
    wanted = table.options.sex
    label = series.sex or wanted or sex_named(table.sheet.heading or table.sheet.name or "")
    groups = defaultdict(list)
    for row, (age, value) in enumerate(zip(keys["age"], values, strict=True)):
        sex = (keys["sex"][row] if "sex" in keys else "") or label
        generation = keys["generation"][row] if "generation" in keys else series.generation
        if wanted in (None, sex) and not math.isnan(value):
            groups[sex, generation if generation and generation > 0 else 0].append(
                Point(age, value, row)
            )
    return groups


def _death_rates(table: Table, series: MortalitySeries, points: list[Point]) -> list[Point]:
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


def _from_survivors(table: Table, series: MortalitySeries, points: list[Point]) -> list[Point]:
    """Turn survivors into death rates, skipping the zeros before a generation's first age."""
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
