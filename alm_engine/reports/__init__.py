"""Limits, results and fronts as files. Each export returns bytes and carries its provenance."""

from alm_engine.reports.front import FrontTable, front_to_export
from alm_engine.reports.provenance import Provenance
from alm_engine.reports.saved_results import (
    limits_from_results,
    provenance_of_results,
    zone_from_results,
)
from alm_engine.reports.text import front_csv, limits_csv, limits_json, results_csv
from alm_engine.reports.workbook import limits_xlsx
from alm_engine.scoring import ClassLimit, Limits

__all__ = [
    "ClassLimit",
    "FrontTable",
    "Limits",
    "Provenance",
    "front_csv",
    "front_to_export",
    "limits_csv",
    "limits_from_results",
    "limits_json",
    "limits_xlsx",
    "provenance_of_results",
    "results_csv",
    "zone_from_results",
]
