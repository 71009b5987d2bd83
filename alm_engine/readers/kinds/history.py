"""Market history: dated series, oldest first."""

import math
from itertools import pairwise

from alm_engine.i18n import _
from alm_engine.readers.dates import parse_date
from alm_engine.readers.kinds.series import figures, holds_numbers, named_columns
from alm_engine.readers.reading import Question
from alm_engine.readers.rows import keep_where, require_distinct
from alm_engine.readers.table import Columns, Table, few
from alm_engine.readers.values import read_column
from alm_engine.readers.words import header_key, text_of

_COUNTRY_HEADERS = ("country", "pays", "geo", "refarea", "location", "iso")


def read(table: Table) -> Columns:
    _keep_one_country(table)
    days = _dates(table)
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
    found = [keys.index(key) for key in _COUNTRY_HEADERS if key in keys]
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
        table.note(
            _("The file has no dates: its rows were numbered from 1, taken as oldest first.")
        )
        return [str(number) for number in range(1, len(texts) + 1)]
    days = read_column(table, table.kind.by_name["date"])
    return [day.isoformat() if day else "" for day in days]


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
