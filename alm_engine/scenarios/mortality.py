"""Death rates by age, sex and generation, for either kind of fund."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.errors import InputError

OLDEST = 130
_NO_SEX = ""
_NO_GENERATION = 0


class MortalityTable:
    """Built from a frame of `age`, `qx` and, optionally, `sex` and `generation` (birth year).

    Everyone dies after the table's last age. Younger ages take its first rate, and birth years
    outside it the nearest one. People of unknown sex take the mean of the sexes given, and a
    table for one sex serves for both.
    """

    def __init__(self, frame: pd.DataFrame) -> None:
        lines = frame.reindex(columns=["sex", "generation", "age", "qx"])
        lines["sex"] = lines["sex"].astype(object).fillna(_NO_SEX)
        lines["generation"] = lines["generation"].astype(float).fillna(_NO_GENERATION)
        if (twice := lines.duplicated(["sex", "generation", "age"])).any():
            message = _(
                "{place}: age {age} already has a death rate. "
                "If the tables are for men and for women, give each its sex."
            )
            raise InputError(message.format(place=twice.idxmax(), age=lines["age"][twice].iloc[0]))
        self._by_sex = {sex: _by_generation(part) for sex, part in lines.groupby("sex")}

    def death_rates(
        self, ages: ArrayLike, sexes: Sequence[object] | None, first_year: int, years: int
    ) -> Floats:
        """Return yearly death rates, (people, years), from ages at the start of `first_year`."""
        age = np.rint(np.asarray(ages, dtype=float)).astype(int)
        attained = np.minimum(age[:, None] + np.arange(years), OLDEST)
        rates = {}
        for sex, (generations, table) in self._by_sex.items():
            born = first_year - 1 - age
            nearest = np.rint(np.interp(born, generations, np.arange(len(generations))))
            rates[sex] = table[nearest.astype(int)[:, None], attained]
        result = rates[_NO_SEX] if _NO_SEX in rates else np.mean(list(rates.values()), axis=0)
        for sex in () if sexes is None else rates:
            result = np.where((np.asarray(sexes, dtype=object) == sex)[:, None], rates[sex], result)
        return result


def _by_generation(lines: pd.DataFrame) -> tuple[Floats, Floats]:
    """The birth years, and their rates at every age, (generations, OLDEST + 1)."""
    rows = {
        generation: np.interp(np.arange(OLDEST + 1), part["age"], part["qx"], right=1.0)
        for generation, part in lines.sort_values("age").groupby("generation")
    }
    table = np.array(list(rows.values()))
    table[:, OLDEST] = 1.0
    return np.array(list(rows), dtype=float), table
