"""Users' tables in, clean frames out. pandas is imported only when a file is read."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from alm_engine.errors import InputError
from alm_engine.i18n import _
from alm_engine.readers.options import ReadOptions

__all__ = ["ReadOptions", "Reading", "read_table"]

NAN = float("nan")
COLUMNS: dict[str, dict[str, Any]] = {
    "curve": {"maturity": None, "rate": None},
    "mortality": {"age": None, "qx": None, "sex": "", "generation": NAN},
    "assets": {
        "class": None, "market_value": None, "book_value": None, "name": "", "portfolio": "fund",
        "nominal": NAN, "coupon": NAN, "maturity": NAN, "rating": NAN, "issuer": "",
        "issuer_type": "corporate", "currency": "", "income_yield": NAN, "provision": 0.0,
    },
    "policies": {
        "reserve": None, "age": None, "sex": "", "seniority": 0.0, "policies": 0.0, "contract": "",
        "guaranteed_rate": 0.0, "guarantee_years": NAN, "reserve_fee": 0.0, "premium_fee": 0.0,
        "premium_rate": 0.0, "profit_share": 0.95,
    },
    "lapses": {"rate": None, "seniority": NAN, "age": NAN},
    "cashflows": {"year": None, "benefits": None, "accrual": NAN, "contributions": NAN},
}  # fmt: skip


@dataclass(frozen=True)
class Reading:
    frame: Any
    notes: tuple[str, ...]


def read_table(kind: str, path: Path | str, options: ReadOptions = ReadOptions()) -> Reading:  # noqa: B008
    import pandas as pd

    if not Path(path).is_file():
        raise InputError(_("{file}: there is no such file.").format(file=path))
    frame = pd.read_csv(path, float_precision="round_trip")
    frame.index += 2
    for name, default in COLUMNS.get(kind, {}).items():
        if default is not None:
            frame[name] = frame[name].fillna(default) if name in frame else default
    return Reading(frame[list(COLUMNS.get(kind, frame))], ())
