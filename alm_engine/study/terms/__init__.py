"""The label, unit and help of every key of a study, by `Class.key` of the settings."""

from collections.abc import Mapping

from alm_engine.study.terms import (
    common,
    markets,
    pension,
    results,
    savings,
    savings_classes,
    savings_views,
)
from alm_engine.study.terms.term import Term

__all__ = ["Term", "terms_of"]

_BY_MODEL = {
    "savings": savings.TERMS | savings_classes.TERMS | savings_views.TERMS,
    "pension": pension.TERMS,
    "results": results.TERMS,
}


def terms_of(model: str) -> Mapping[str, Term]:
    return common.TERMS | markets.TERMS | _BY_MODEL[model]
