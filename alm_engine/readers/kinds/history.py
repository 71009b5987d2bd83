"""Market history: dated series, oldest first."""

import math
import re
from itertools import pairwise

from alm_engine.common.i18n import _
from alm_engine.readers.dates import parse_date
from alm_engine.readers.kinds.series import date_parts, figures, holds_numbers, named_columns
from alm_engine.readers.meanings import Clue, clue_in, settle
from alm_engine.readers.reading import Question
from alm_engine.readers.rows import COUNTRY_HEADERS, keep_where, require_distinct
from alm_engine.readers.table import Columns, Table, few
from alm_engine.readers.values import read_column
from alm_engine.readers.vocabulary import AGO, said
from alm_engine.readers.words import header_key, spoken, text_of


def read(table: Table) -> Columns:
    """Return the dates, oldest first, and each column of figures under its own name."""
    _keep_one_country(table)
    if parts := date_parts(table):
        table.add_column("date", *parts)
    backwards = not table.literal and _counts_backwards(table)
    days = [str(k) for k in range(1, len(table.rows) + 1)] if backwards else _dates(table)
    named = named_columns(table)
    series = {name: k for name, k in named.items() if holds_numbers(table, k)}
    if not series:
        table.stop(_("there is no column of figures beside the dates."))
    columns = {name: read_column(table, figures(name), k) for name, k in series.items()}
    table.check()
    order = list(range(len(days)))
    if days[0] != "1":
        require_distinct(table, days, table.positions["date"])
        order.sort(key=days.__getitem__)
    table.positions |= series
    table.note_unread()
    if gaps := [name for name, values in columns.items() if any(map(math.isnan, values))]:
        table.note(_("Series with missing values, left blank: {names}.").format(names=few(gaps)))
    table.keep(order)
    return {name: [values[k] for k in order] for name, values in ({"date": days} | columns).items()}


def _keep_one_country(table: Table) -> None:
    keys = [header_key(header) for header in table.headers]
    found = [keys.index(key) for key in COUNTRY_HEADERS if key in keys]
    if not found:
        return
    if wanted := table.options.country:
        position = next((k for k in found if wanted in table.choices_in(k)), found[0])
        keep_where(table, position, wanted, Question("country", ""))
    elif len(choices := table.choices_in(found[0])) > 1:
        table.ask(Question("country", _("Which country should be read?"), choices), None, found[0])
        table.stop()


def _dates(table: Table) -> list[str]:
    """ISO dates; in a file that has none, the observations' numbers from 1."""
    position = table.positions.get("date", 0)
    texts = [text_of(cell) for cell in table.cells(position)]
    counted = any(texts == [str(k + start) for k in range(len(texts))] for start in (0, 1))
    dated = sum(bool(parse_date(text)) and not _is_decimal(text) for text in texts[:50])
    if counted or (2 * dated > len(texts[:50]) and _could_be_dates(texts)):
        table.adopt({"date": position})
    if counted or "date" not in table:
        clues = filter(None, (clue_in("order", title) for title in table.titles))
        if settle(table, "order", next(clues, None)) == "newest_first":
            table.keep(reversed(range(len(texts))))
        else:
            note = _("The file has no dates: its rows were numbered from 1, taken as oldest first.")
            table.note(note)
        return [str(number) for number in range(1, len(texts) + 1)]
    if not table.literal:
        _mend_decimal_dates(table, position, texts)
    days = read_column(table, table.kind.by_name["date"])
    return [day.isoformat() if day else "" for day in days]


def _counts_backwards(table: Table) -> bool:
    """Whether the first column counts periods ago, or down. The rows are then put in order."""
    header, counts = table.headers[0], table.rough(0)
    steps = {after - before for before, after in pairwise(counts)}
    dated = "date" in table and (table.positions["date"] or max(counts) > 1500)
    if dated or steps not in ({1}, {-1}) or min(map(abs, counts)) > 1:
        return False
    ago = said(AGO, spoken(header)) and min(counts) >= 0
    if steps == {1} and not ago and counts[0] >= 0:
        return False
    table.adopt({"date": 0})
    newest_first = (steps == {1}) == ago
    clue = Clue("newest_first", f"'{header}'", ago or min(counts) < 0) if newest_first else None
    if settle(table, "order", clue) == "newest_first":
        table.keep(reversed(range(len(counts))))
    return True


def _mend_decimal_dates(table: Table, position: int, texts: list[str]) -> None:
    """A spreadsheet saves October, 2020.10, as 2020.1. And 2020.25 is a fraction of a year."""
    parts = [re.fullmatch(r"(\d{4})(?:[.,](\d+))?", text) for text in texts]
    months = [found[2] or "" for found in parts if found]
    if len(months) < len(texts) or not any(month.strip("0") for month in months):
        return
    fractions = any(len(month) > 2 or int(month or 0) > 12 for month in months)
    padded = any(month.startswith("0") for month in months)
    for row, (text, month) in enumerate(zip(texts, months, strict=True)):
        beside = {*months[max(row - 1, 0) : row], *months[row + 1 : row + 2]}
        if fractions:
            table.rows[row][position] = f"{text[:4]}-{int(float(f'0.{month}') * 12 + 1.1):02}"
            table.note(_("Dates were read as years and fractions of a year."))
        elif month == "1" and (padded or beside & {"9", "11"}):
            table.rows[row][position] = f"{text[:4]}-10"
            table.note(_("'{cell}' was read as October, the tenth month.").format(cell=text))


def _is_decimal(text: str) -> bool:
    return (
        text.count(".") + text.count(",") == 1 and text.replace(",", ".").replace(".", "").isdigit()
    )


def _could_be_dates(texts: list[str]) -> bool:
    """Whole numbers under an unknown header are levels, unless they count years or spell days."""
    if not all(text.isdecimal() and len(text) < 9 for text in texts):
        return True
    steps = {abs(int(a) - int(b)) for a, b in pairwise(texts)}
    return steps == {1} or len(texts[0]) > 5
