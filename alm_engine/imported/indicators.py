"""What the columns of a table of results measure."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from alm_engine.fund import SHOCK_SEPARATOR, Floats, Indicator
from alm_engine.i18n import N_, _
from alm_engine.imported.settings import ImportedIndicator, Unit
from alm_engine.readers.reading import Question, ReadError, Reading, refusal
from alm_engine.shortcuts.completion.table import figure_columns

DIVISORS: dict[Unit | None, float] = {"fraction": 1, "percent": 100, "basis_points": 10_000}
USUAL_RATE = 1.0  # a bare figure above it may be a percentage, so its unit must be stated
USUAL_RATIO = 6.0  # the same for solvency and funding
_MEANINGS = {
    "higher": N_("A result of your own model: the higher, the better."),
    "lower": N_("A result of your own model: the lower, the better."),
}


def indicator_columns(frame: pd.DataFrame) -> dict[str, str]:
    """By indicator name. A run's scores are not indicators, and nor is the turnover beside them."""
    derived = {"score", *(f"score_{name}" for name in frame), "turnover_from_today"}
    return {
        column.replace(SHOCK_SEPARATOR, "_")[:60]: column
        for column in figure_columns(frame)
        if column not in derived and frame[column].notna().any()
    }


def for_a_study(file: str, reading: Reading) -> Reading | ReadError:
    """Its figures, without its comments. A matrix raises the question of what it measures."""
    if "score" in reading.frame and not indicator_columns(reading.frame):
        text = _("Which indicator do these figures measure? For instance: solvency ratio.")
        return refusal(file, Question("indicator", text))
    return replace(reading, frame=reading.frame.select_dtypes("number"))


def recognised(column: str) -> Indicator | None:
    """The product's own indicator of that name, under the shock that the name may carry."""
    plain, _at, shock = column.partition(SHOCK_SEPARATOR)
    own = _own_indicators().get(plain)
    return own.under(shock, spelt_out(shock)) if own and shock else own


def spelt_out(name: str) -> str:
    return name.replace("_", " ").capitalize()


def with_defaults(given: ImportedIndicator, column: str, values: Floats) -> ImportedIndicator:
    """With whatever the column's name and its figures leave no doubt about."""
    own = recognised(column)
    ratio = own is not None and ("ratio" in own.name or "funding" in own.name)
    fractions = np.nanmax(np.abs(values)) <= (USUAL_RATIO if ratio else USUAL_RATE)
    return given.changed(
        better=given.better or (own and own.better),
        family=given.family or (own and own.family),
        unit=given.unit or ("fraction" if fractions else None),
    )


def faults(name: str, given: ImportedIndicator) -> Iterator[str]:
    causes = {
        "better": _("say whether 'higher' or 'lower' is better."),
        "family": _("say whether it measures 'performance' or 'risk'."),
        "unit": _(
            "some figures are too large for fractions. Say whether they are in 'percent', "
            "in 'basis_points', an 'amount' or a 'fraction' all the same."
        ),
    }
    if given.unit == "amount":
        causes["reference"] = _("give the amount that stands for 100%, such as the fund's assets.")
    for key, cause in causes.items():
        if getattr(given, key) is None:
            yield f"indicators.{name}.{key}: {cause}"


def divisor(given: ImportedIndicator) -> float:
    """Turns the column's figures into fractions."""
    return DIVISORS.get(given.unit) or given.reference or 1


def described(name: str, column: str, given: ImportedIndicator, values: Floats) -> Indicator:
    """`given` has no faults, and `values` are fractions."""
    assert given.better is not None
    assert given.family is not None
    meaning, spread = _MEANINGS[given.better], 100 * float(np.ptp(values))
    decimals = min(max(1 - math.floor(math.log10(spread)), 1), 4) if spread else 2
    indicator = Indicator(name, spelt_out(name), meaning, given.better, given.family, decimals)
    if own := recognised(column):  # its name, but not how this product computes it
        indicator = replace(
            indicator, label=own.label, shock=own.shock, shock_label=own.shock_label
        )
    return replace(indicator, label=given.label, shock=None) if given.label else indicator


@cache
def _own_indicators() -> dict[str, Indicator]:
    from alm_engine.pension.indicators import MEASURES
    from alm_engine.savings.indicators import FURTHER_MEASURES, MAIN_MEASURES
    from alm_engine.savings.ratios import LATER, NOW

    savings = [each.indicator for each in (*MAIN_MEASURES, *FURTHER_MEASURES)]
    pension = [each.indicator for each in MEASURES]
    return {each.name: each for each in (*savings, NOW, LATER, *pension)}
