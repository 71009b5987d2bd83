"""What figures show with no header: flags, codes for a missing value, and changes of unit."""

import math
import re
import statistics
from itertools import pairwise

from alm_engine.common.i18n import _
from alm_engine.readers.columns import Column
from alm_engine.readers.meanings import Clue, settle
from alm_engine.readers.numbers import parse_number
from alm_engine.readers.table import Table
from alm_engine.readers.vocabulary import MISSING_CODES
from alm_engine.readers.words import Cell, quoted

# Provisional, estimated, break in series… No k or m, which would be multiples.
_FLAG = r"(?:[bcdefnprsuz]{1,3}|prov\.?|est\.?|rev\.?)"
_FLAGGED = re.compile(rf"(.*?[\d%:]) ?(?:{_FLAG}|\({_FLAG}\)|\[{_FLAG}\]|\*+|†)", re.IGNORECASE)
_ABSENT = re.compile(r":|\.\.\.|…|\[[xzc]\]|\(?n[dsc]\)?|n\.[sc]\.|#n/a n/a", re.IGNORECASE)
_USUAL_STEP = 3.0  # a level seldom moves more than this many times from one row to the next

Jumps = dict[int, tuple[int, int]]
"""By row, the row before it and the power of ten between them."""


def unflagged(cell: Cell) -> Cell:
    """A statistical office's cell without its flag: '128.9 e' gives '128.9', and ':' a blank."""
    if not isinstance(cell, str) or cell[-1:].isdigit() or len(cell) > 40 or parse_number(cell):
        return cell
    bare = found[1] if (found := _FLAGGED.fullmatch(cell)) else cell
    return "" if _ABSENT.fullmatch(bare) else bare if parse_number(bare) else cell


def without_codes(table: Table, column: Column, position: int, values: list[float]) -> list[float]:
    """Return the values with NaN for codes such as −99.99 that lie far from the other figures."""
    if table.literal or not (codes := MISSING_CODES.intersection(values)):
        return values
    others = [value for value in values if value not in codes and not math.isnan(value)]
    if not others:
        return values
    largest, least = max(map(abs, others)), min(others)
    far = {code for code in codes if abs(code) > 3 * largest or (code < 0 < least)}
    if not table.kind.open:  # a holding may well be worth 9,999
        far = {code for code in far if code < -99 or (code > 0 and abs(code) > 20 * largest)}
    if not far:
        return values
    cell = table.rows[next(row for row, value in enumerate(values) if value in far)][position]
    about = _("'{cell}' under '{header}'").format(cell=quoted(cell), header=table.headers[position])
    clue = Clue("missing", about, table.kind.open and max(far) < 0)
    if settle(table, "codes", clue, column.name) == "figures":
        return values
    for row, value in enumerate(values):
        if value in far and column.required:
            table.fault(_("a value is required."), row, position)
    return [math.nan if value in far else value for value in values]


def in_one_unit(table: Table, column: Column, position: int, values: list[float]) -> list[float]:
    """Asks about a steady series that jumps a hundredfold or a thousandfold."""
    filled = [
        row for row, value in enumerate(values) if value == value and value not in MISSING_CODES
    ]
    if table.literal or len(filled) < 3:
        return values
    positive = all(values[row] > 0 for row in filled)
    if not (jumps := (_jumps_of_levels if positive else _jump_of_returns)(values, filled)):
        return values
    row, (before, _power) = next(iter(jumps.items()))
    about = _("'{header}' jumps from {before} to {after} in row {row}").format(
        header=table.headers[position],
        before=quoted(table.rows[before][position]),
        after=quoted(table.rows[row][position]),
        row=table.numbers[row],
    )
    if settle(table, "jump", Clue("unit", about), column.name) == "real":
        return values
    powers = [sum(p for at, (__, p) in jumps.items() if at > row) for row in range(len(values))]
    return [float(f"{v * 10.0**power:.15g}") for v, power in zip(values, powers, strict=True)]


def _jumps_of_levels(values: list[float], filled: list[int]) -> Jumps:
    jumps = {}
    for before, row in pairwise(filled):
        step = math.log10(values[row]) - math.log10(values[before])
        if abs(step) > math.log10(_USUAL_STEP):
            neat = abs(round(step)) in (2, 3, 6) and abs(step - round(step)) < math.log10(2)
            if not neat or row - before > 2:  # anything may happen during a long gap
                return {}
            jumps[row] = before, round(step)
    return jumps


def _jump_of_returns(values: list[float], filled: list[int]) -> Jumps:
    """Fractions on one side and percentages on the other, with gains and losses on both."""
    for rows, power in ((filled, 2), (filled[::-1], -2)):
        cut = next((k for k, row in enumerate(rows) if abs(values[row]) > 0.6), 0)
        near = rows[:cut][-12:], rows[cut:][:12]  # an amount may well grow a hundredfold in time
        sides = [[values[row] for row in side] for side in near]
        if all(len(side) > 3 and min(side) < 0 < max(side) for side in sides):
            small, large = (statistics.median(map(abs, side)) for side in sides)
            if 40 * small < large < min(250 * small, 30):
                before, row = sorted(rows[cut - 1 : cut + 1])
                return {row: (before, power)}
    return {}
