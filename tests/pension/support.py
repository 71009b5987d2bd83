import copy
import math

import numpy as np
import yaml

from alm_engine.fund import Allocations
from alm_engine.study import load_study

INFLATION, REAL_RATE = 0.02, 0.01  # continuously compounded


def _still(level):
    return {"start": level, "mean": level, "reversion": 0.3, "volatility": 0}


# Nothing is random, and every asset earns the same.
STILL_MARKETS = {
    "ahlgrim": {
        "parameters": {
            "inflation": _still(INFLATION),
            "long_rate": _still(REAL_RATE),
            "short_rate": {"start": REAL_RATE, "reversion": 0.3, "volatility": 0},
            "property": _still(INFLATION + REAL_RATE),
            "equity": {"premium": 0, "volatility": 0},
            "correlations": np.eye(6).tolist(),
        }
    }
}

FREE = {"buying_cost": 0, "selling_cost": 0}
_STUDY = {
    "format_version": 1,
    "name": "Test",
    "model": "pension",
    "valuation_date": "2025-12-31",
    "curve": "curve.csv",
    "tables": {"cashflows": "cashflows.csv"},
    "cashflows": {"basis": "real"},
    "assets": {"funding": 0.9},
    "classes": {
        "bonds": {"kind": "bond", "maturity": 10, "today": 0.5, **FREE},
        "cash": {"kind": "cash", "today": 0.1},
        "equity": {"kind": "equity", "today": 0.3, **FREE},
        "property": {"kind": "property", "today": 0.1, **FREE},
    },
    "projection": {"scenarios": 100},
    "grid": {"axes": {name: {"min": 0, "max": 0.1} for name in ("equity", "property")}},
    "scores": {"funding": {}},
}


def flows(rows, header="year,benefits"):
    return {"cashflows.csv": "\n".join([header, *(",".join(map(str, row)) for row in rows)])}


LEVEL_FLOWS = flows((year, 100) for year in range(1, 61))


def study_of(folder, files=LEVEL_FLOWS, rate=math.expm1(INFLATION + REAL_RATE), **sections):  # noqa: B008
    """A small study on a flat curve, through files as a user would give it."""
    curve = f"maturity,rate\n1,{rate!r}\n60,{rate!r}\n"
    document = yaml.safe_dump(copy.deepcopy(_STUDY) | sections, sort_keys=False)
    for name, text in {"study.yaml": document, "curve.csv": curve, **files}.items():
        (folder / name).write_text(text, encoding="utf-8")
    return load_study(folder)


def allocation(*weights, **levers):
    rows = {name: np.array([value], dtype=float) for name, value in levers.items()}
    return Allocations(np.array([weights], dtype=float), rows)


def today(fund, **levers):
    return allocation(*(each.today for each in fund.classes), **levers)


def value(fund, strategy, name):
    return fund.evaluate(strategy, [name]).estimates[name].value.item()
