"""Where the header is, which column each of its cells names, and the units it states."""

import re
from collections.abc import Sequence

from alm_engine.readers.columns import Column, Kind
from alm_engine.readers.dates import parse_date
from alm_engine.readers.numbers import parse_number
from alm_engine.readers.sheets import Row
from alm_engine.readers.words import Cell, folded, header_key, text_of, unaccented

ROWS_SEARCHED = 60
_RATE_UNITS = {
    "per_mille": r"‰|\b(?:per|pour) (?:mille|1 ?000|thousand)\b",
    # Not the level in "VaR 99.5%", nor the company BP.
    "percent": r"(?<!\d)(?<!\d )%|\b(?:pct|per ?cent(?:age)?|pour ?cent(?:age)?)\b",
    "basis_points": r"\w bps?$|[(\[](?:bps?|pb)\b|\b(?:in bps?|en pb)\b|basis point|points de base",
}
_MONEY = r"(?:[€£$]|(?:eur|euros|gbp|usd|chf)\b)"
_MULTIPLES = {
    1e9: rf"\b(?:bn|billions?|milliards?)\b|\bmds? ?{_MONEY}",
    1e6: rf"\bmillions?\b|\bm ?{_MONEY}|(?:[€£$]|\beur) ?mn?\b",
    1e3: rf"\b(?:thousands?|milliers)\b|\bk ?{_MONEY}|(?:[€£$]|\beur) ?(?:k|'?000s?)\b",
    1.0: _MONEY,
}
_UNIT_ALONE = re.compile(
    rf"[(\[]?(?:en |in )?(?:-+|%|‰|bps?|[km]? ?{_MONEY}|years?|ans|annees|months|mois)[)\]]?"
)


def is_figure(cell: Cell) -> bool:
    return bool(parse_number(cell) or parse_date(text_of(cell)))


def candidates(column: Column, headers: Sequence[str]) -> list[int]:
    """The positions of the headers that name the column best. Several make a question."""
    keys = [header_key(header) for header in headers]
    if ranks := [column.keys[key] for key in keys if key in column.keys]:
        return [k for k, key in enumerate(keys) if column.keys.get(key) == min(ranks)]
    if column.pattern is None:
        return []
    return [k for k, header in enumerate(headers) if re.search(column.pattern, folded(header))]


def recognised(kind: Kind, cells: Sequence[Cell]) -> int:
    """How many of the kind's columns a row names."""
    headers = [cell for cell in cells if isinstance(cell, str) and cell]
    return sum(bool(candidates(column, headers)) for column in kind.by_name.values())


def find_header(kind: Kind, rows: Sequence[Row], mapped: Sequence[str] = ()) -> int | None:
    """The header's position among the rows; None if the figures start at once.

    It is the row that names the most columns or, failing that, the last full row of words
    above the figures. `mapped` holds the headers that the user has named.
    """
    head = [[cell for cell in cells if cell != ""] for __, cells in rows[:ROWS_SEARCHED]]
    width = sorted(map(len, head))[len(head) * 3 // 4]
    full = [k for k, cells in enumerate(head) if len(cells) >= min(width, 2)]
    wanted = {folded(header) for header in mapped}

    def merit(k: int) -> tuple[int, bool]:
        named = recognised(kind, head[k]) + len(wanted & {folded(text_of(c)) for c in head[k]})
        wide = 2 * len(head[k]) > width
        figures = any(map(is_figure, head[k][:5]))
        # A title such as "Date; 31/12/2025" or "Currency; EUR" names one column by chance.
        titled = named == 1 and (not wide or (figures and len(head[k]) == 2))
        return (0 if titled else named), not figures

    best = max(full, key=merit)
    if merit(best)[0]:
        return best
    wide = [k for k in full if 2 * len(head[k]) > width]
    wide = [k for k in wide if not is_row_of_units(head[k])] or wide
    worded = [k for k in wide if not any(map(is_figure, head[k][:30]))]
    # The figures start with the first row of them that follows another wide row.
    start = next((k for k in wide[1:] if k not in worded and k - 1 in wide), len(head) - 1)
    if above := [k for k in worded if k < start]:
        return above[-1]
    first = wide[0]
    # Figures head the columns of a matrix of results, and years those of a generational table.
    figures = [text_of(cell) for cell in head[first] if is_figure(cell)]
    across = kind.open or all(re.fullmatch(r"(?:19|20)\d\d", text) for text in figures)
    return first if across and not is_figure(rows[first][1][0]) else None


def header_texts(cells: Sequence[Cell]) -> list[str]:
    """A distinct text for each column: a blank or a repeat takes its letter, as in 'qx [I]'."""
    texts: dict[str, None] = {}
    for position, cell in enumerate(cells):
        text = text_of(cell)[:200]
        while not text or text in texts:
            text = f"{text} [{_letter(position)}]".strip()
        texts[text] = None
    return list(texts)


def _letter(position: int) -> str:
    before, last = divmod(position, 26)
    return (_letter(before - 1) if before else "") + chr(65 + last)


def is_row_of_units(cells: Sequence[Cell]) -> bool:
    return all(_UNIT_ALONE.fullmatch(unaccented(text_of(cell))) for cell in cells if cell != "")


def rate_unit(header: str) -> str | None:
    text = unaccented(header).replace("_", " ")
    return next((unit for unit, mark in _RATE_UNITS.items() if re.search(mark, text)), None)


def multiple(header: str) -> float | None:
    """1000 for 'Market value (k€)'."""
    text = unaccented(header).replace("_", " ")
    return next((size for size, mark in _MULTIPLES.items() if re.search(mark, text)), None)
