"""Two public portfolios, read as published. Neither balances, so reserves are scaled to fit."""

import json

import pytest
import yaml

from alm_engine.errors import InputError
from alm_engine.readers import ReadOptions, read_table
from alm_engine.study import load_study
from tests.savings.support import (
    REAL_WORLD_VIEWS,
    STILL,
    imbalance,
    projected,
    real_world_run,
    today,
)

# Asset files, the policy file, then the sums of the files' market values and reserves.
PORTFOLIOS = {
    "bamouni": ("ptf_*.csv", "mp.csv", 138_116_408.19, 14_199_883.24),
    "simbel": ("[PT]*.csv", "ep_euro1.csv", 19_149_060.37, 233.92),
}
KINDS = {"equity": "equity", "property": "property", "cash": "cash"}
KINDS |= dict.fromkeys(["government", "corporate"], "fixed_bond")


def _write(folder, real_data, name, balanced):
    source, (pattern, policies, _market, reserves) = (
        real_data / "portfolios" / name,
        PORTFOLIOS[name],
    )
    assets = sorted(source.glob(pattern))
    book = sum(read_table("assets", f, ReadOptions()).frame["book_value"].sum() for f in assets)
    scale = 0.9 * book / reserves if balanced else 1
    tables = {
        "assets": [str(file) for file in assets],
        "policies": {"file": str(source / policies), "scale": float(scale)},
        "mortality": str(real_data / "mortality" / "TH0002.csv"),
    }
    if (lapses := source / "table_rachat.csv").exists():
        tables["lapses"] = str(lapses)
    document = {
        "format_version": 1,
        "name": name,
        "valuation_date": "2025-12-31",
        "curve": str(real_data / "curves" / "EIOPA_RFR_20251231_Term_Structures.xlsx"),
        "tables": tables,
        "classes": {key: {"kind": kind} for key, kind in KINDS.items()},
        "accounts": {"capital": float(0.1 * book)},
        **{view: {"scenarios": 200} for view in (*REAL_WORLD_VIEWS, "solvency")},
        "grid": {"axes": {key: {"min": 0, "max": 0.1} for key in ("equity", "property")}},
        "scores": {"book_return": {}},
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(document), encoding="utf-8")
    return folder


@pytest.mark.parametrize("name", PORTFOLIOS)
def test_as_published_they_are_refused_with_a_remedy(tmp_path, real_data, name):
    with pytest.raises(InputError, match=r"does not balance.*Multiply every policy reserve"):
        load_study(_write(tmp_path, real_data, name, balanced=False))


@pytest.mark.parametrize("name", PORTFOLIOS)
def test_once_balanced_they_run_in_every_view(tmp_path, real_data, name):
    study = load_study(_write(tmp_path, real_data, name, balanced=True))
    for view in REAL_WORLD_VIEWS:
        assert imbalance(projected(study, real_world_run(study, view, today(study)))) < 1e-4
    details = study.fund.details(today(study))
    json.dumps(details, allow_nan=False)
    figures = details["solvency_today"]
    assert figures["assets"] == pytest.approx(PORTFOLIOS[name][2], abs=0.05)
    assert abs(figures["leakage"]) < max(0.002, 3 * figures["leakage_se"])
    assert abs(details["grouping"]["best_estimate_error"]) < 0.002
    still = study.changed(markets=STILL)
    assert abs(still.fund.solvency(today(still), scenarios=100).leakage[0, 0]) < 1e-9
