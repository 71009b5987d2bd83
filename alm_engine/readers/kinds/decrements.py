"""What death and lapse rates have in common: who is counted, and over what period."""

import math
import statistics

from alm_engine.common.i18n import _
from alm_engine.readers.columns import Column
from alm_engine.readers.meanings import Clue, clue_for, settle
from alm_engine.readers.table import Table
from alm_engine.readers.vocabulary import PAYMENTS, SELECT, said
from alm_engine.readers.words import spoken, word_set

SINCE_THE_START = ("survivors", "cumulative")


def measure_of(table: Table, column: Column, position: int, rates: list[float]) -> str:
    """The sense of the topic `measure`, from the words and from the figures."""
    known = [rate for rate in rates if not math.isnan(rate)]
    clue = clue_for(table, "measure", column, position)
    falling = len(known) > 1 and known == sorted(known, reverse=True) and known[0] > known[-1]
    if clue and clue.sense == "survival" and falling:  # as survivors since the start do too
        clue = clue._replace(sure=False)
    if clue is None and len(known) > 2 and min(known) > 0.5 and statistics.median(known) > 0.8:
        about = _("'{header}' is close to 100%").format(header=table.headers[position])
        clue = Clue("survival", about)
    return settle(table, "measure", clue, column.name)


def leaving(sense: str, rates: list[float]) -> list[float]:
    """The share that leaves in each period, or, for a sense since the start, the share left."""
    if sense in ("survival", "cumulative"):
        return [round(1 - rate, 15) for rate in rates]
    return [-math.expm1(-rate) for rate in rates] if sense == "central" else rates


def rivals_of(table: Table, column: Column, position: int) -> list[int]:
    """Unread columns of figures that seem to hold the same thing for other people."""
    if table.literal or column.name in table.options.columns:
        return []
    names = [word_set(table.headers[position]), *column.word_sets]
    marks = PAYMENTS if column.unit == "amount" else SELECT

    def is_alike(header: str) -> bool:
        named = any(name <= word_set(header) for name in names if name and name != {"taux"})
        return named or said(marks, spoken(header))

    alike = (other for other in table.unmapped() if is_alike(table.headers[other]))
    return [other for other in alike if any(table.rough(other))]
