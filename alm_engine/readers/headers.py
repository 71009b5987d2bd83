"""Where the header is, which column each of its cells names, and the units it states."""

import re
from collections.abc import Sequence
from functools import cache

from alm_engine.readers.columns import Column, Kind
from alm_engine.readers.dates import parse_date
from alm_engine.readers.numbers import parse_number
from alm_engine.readers.sheets import Row
from alm_engine.readers.vocabulary import (
    COUNTED_UNITS,
    MONEY,
    MULTIPLES,
    RATE_UNITS,
    SHORT_MULTIPLES,
    TOPICS,
    whole,
)
from alm_engine.readers.words import Cell, folded, header_key, spoken, text_of, unaccented, word_set

ROWS_SEARCHED = 60
_UNIT_ALONE = re.compile(
    rf"[(\[]?(?:en |in )?(?:-+|%|‰|bps?|[km]? ?{MONEY}|years?|ans|annees|months|mois)[)\]]?"
)


def is_figure(cell: Cell) -> bool:
    """Whether the cell reads as a number or a date."""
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


def loose_candidates(column: Column, headers: Sequence[str]) -> list[int]:
    """Like `candidates`, but allowing words in another order, or that change the meaning."""
    ranks = {}
    for position, header in enumerate(headers):
        bare = _meaning_words(column.topics, column.unit).sub(" ", spoken(header))
        for demerit, words in enumerate((word_set(header), word_set(bare))):
            if words in column.word_sets:
                ranks[position] = demerit, column.word_sets[words]
                break
    return [position for position, rank in ranks.items() if rank == min(ranks.values())]


@cache
def _meaning_words(topics: str, unit: str) -> re.Pattern[str]:
    senses = [sense for topic in topics.split() for sense in TOPICS[topic].senses.values()]
    phrases = [whole(each) for sense in senses for each in (sense.words, sense.hints) if each]
    if unit == "rate":
        phrases += [
            *COUNTED_UNITS.values(),
            RATE_UNITS["per_mille"],
            r"\bcompound\w*|\b1 ?(?:y|an)\b",
        ]
    if unit == "amount":
        phrases += [*SHORT_MULTIPLES.values(), *MULTIPLES.values()]
    return re.compile("|".join(phrases) or "$^")


def loosely_recognised(kind: Kind, cells: Sequence[Cell]) -> int:
    """How many of the kind's columns a row names, in any wording."""
    headers = [cell for cell in cells[:100] if isinstance(cell, str) and cell]
    columns = (*kind.columns, *kind.alternatives)
    return sum(bool(candidates(c, headers) or loose_candidates(c, headers)) for c in columns)


def names_a_measure(kind: Kind, header: str) -> bool:
    """Whether the header names a column of figures, rather than one that tells rows apart."""
    measures = (c for c in kind.by_name.values() if c.unit in ("rate", "amount") or c.name == "lx")
    return any(candidates(column, [header]) for column in measures)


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
            text = f"{text} [{letter_of(position)}]".strip()
        texts[text] = None
    return list(texts)


def letter_of(position: int) -> str:
    """A spreadsheet's name for the column: A for 0."""
    before, last = divmod(position, 26)
    return (letter_of(before - 1) if before else "") + chr(65 + last)


def is_row_of_units(cells: Sequence[Cell]) -> bool:
    """Whether every filled cell is a unit alone, such as '%', 'k€' or 'years'."""
    return all(_UNIT_ALONE.fullmatch(unaccented(text_of(cell))) for cell in cells if cell != "")


def rate_unit(header: str, literal: bool = False) -> str | None:
    """Return the unit of rates that a header states, if any: 'percent' for 'Coupon (%)'."""
    text = unaccented(header).replace("_", " ")
    units = [*({} if literal else COUNTED_UNITS).items(), *RATE_UNITS.items()]
    return next((unit for unit, mark in units if re.search(mark, text)), None)


def multiple(header: str, literal: bool = False) -> float | None:
    """Return the multiple that a header states, if any: 1000 for 'Market value (k€)'."""
    text = unaccented(header).replace("_", " ")
    sizes = [*({} if literal else SHORT_MULTIPLES).items(), *MULTIPLES.items()]
    return next((size for size, mark in sizes if re.search(mark, text)), None)


def main_measure(kind: Kind) -> Column | None:
    """The required column of figures in a kind whose rows have a key."""
    return next((c for c in kind.columns if c.required and c.name != kind.key), None)
