"""The sheet of classes for each source, and the history that was dropped on the page."""

import hashlib
import threading
from collections.abc import Sequence
from typing import Any

import numpy as np
from cachetools import LRUCache, cached

from alm_engine.common.i18n import N_, _, language
from alm_engine.errors import InputError
from alm_engine.frontier import Assumptions, Market
from alm_engine.frontier.market import MOST_CLASSES
from alm_engine.fund import Fund
from alm_engine.readers import Reading, ReadOptions, read_bytes
from alm_engine.readers.sheets import MOST_BYTES
from alm_engine.review.study_market import market_from_study
from alm_engine.scenarios.correlation import nearest_correlations
from alm_engine.study import Study
from pages._ui.sheet import Row, cell, column

FIGURES = {  # title and scale
    "today": (N_("Today (%)"), 100),
    "min": (N_("Minimum (%)"), 100),
    "max": (N_("Maximum (%)"), 100),
    "mean": (N_("Return (%)"), 100),
    "volatility": (N_("Volatility (%)"), 100),
    "skewness": (N_("Skewness"), 1),
    "kurtosis": (N_("Excess kurtosis"), 1),
}
_files: LRUCache[str, bytes] = LRUCache(3 * MOST_BYTES, getsizeof=len)
_lock = threading.Lock()


def keep_file(content: bytes) -> str:
    """Hold a dropped file in memory, and return the key that the browser keeps."""
    key = hashlib.sha256(content).hexdigest()
    if len(content) <= MOST_BYTES:
        with _lock:
            _files[key] = content
    return key


def reading_of(file: dict[str, Any], rates: str | None = None) -> Reading:
    """Read a file held by `keep_file`; `rates` is the unit of its returns."""
    options = ReadOptions.parse(file["options"] | {"rates": rates})
    return _read(file["key"], file["name"], options.model_dump_json(), language())


@cached(LRUCache(4), lock=threading.Lock())
def _read(key: str, name: str, options: str, _language: str) -> Reading:
    with _lock:
        content = _files.get(key)
    if content is None:
        raise InputError(_("The server no longer holds {file}. Drop it again.").format(file=name))
    return read_bytes("history", name, content, ReadOptions.model_validate_json(options))


@cached(LRUCache(8), key=lambda study: study.fund_digest, lock=threading.Lock())
def study_market(study: Study) -> Market:
    """The classes' returns in the study's scenarios, cached by fund."""
    return market_from_study(study)


def stamp_of(study: Study) -> str:
    """A text that changes with the fund or the language, when the sheets must be rebuilt."""
    return f"{study.fund_digest} {language()}"


def labels_of(fund: Fund) -> list[str]:
    """The classes' labels, in the fund's order."""
    return [each.label for each in fund.classes]


def study_rows(fund: Fund, before: Sequence[Row] = ()) -> list[Row]:
    """A row for each class, which keeps any bounds typed in the rows `before`."""
    typed = {row.get("key"): row for row in before}
    return [
        new_row(each.label)
        | typed.get(each.name, {})
        | {"key": each.name, "name": each.label, "today": cell(each.today, 100)}
        for each in fund.classes
    ]


def history_rows(names: list[str], fund: Fund) -> list[Row]:
    """A row for each series. Today's weights are the study's if the series are its classes."""
    matches = [_match(name, fund) for name in names]
    held = dict(zip(labels_of(fund), (each.today for each in fund.classes), strict=True))
    same = sorted(matches) == sorted(held)
    return [
        new_row(name)
        | {"use": len(names) <= MOST_CLASSES, "study": match}
        | {"today": cell(held[match], 100) if same else ""}
        for name, match in zip(names, matches, strict=True)
    ]


def typed_rows(typed: Assumptions, fund: Fund) -> list[Row]:
    """A row of figures and correlations for each class of these assumptions."""
    return [
        new_row(name)
        | {key: cell(value, FIGURES[key][1]) for key, value in each}
        | {"study": _match(name, fund)}
        | {f"with_{k}": cell(value, 1, 3) for k, value in enumerate(typed.correlations[row][:row])}
        for row, (name, each) in enumerate(typed.classes.items())
    ]


def assumptions_of(study: Study) -> Assumptions:
    """The study's scenarios in round figures, as a start for typing."""
    market, fund = study_market(study), study.fund
    figures = zip(labels_of(fund), market.mean, market.volatilities, fund.classes, strict=True)
    classes = {
        label: {"mean": mean, "volatility": max(volatility, 1e-4), "today": each.today}
        for label, mean, volatility, each in figures
    }
    matrix = np.round(nearest_correlations(market.correlations, 0.005), 3)
    return Assumptions.parse({"classes": classes, "correlations": matrix.tolist()})


def rematched(rows: list[Row], fund: Fund) -> list[Row]:
    """The rows for another study: a class that it lacks is looked for again by name."""
    labels = labels_of(fund)
    return [
        row if row.get("study") in labels else row | {"study": _match(row.get("name") or "", fund)}
        for row in rows
    ]


def new_row(name: str) -> Row:
    """The row of a class that may go from 0% to 100%."""
    return {"name": name, "min": "0", "max": "100"}


def columns(source: str, rows: list[Row], fund: Fund) -> list[dict[str, Any]]:
    """The sheet's columns for this source."""
    typed = source == "typed"
    name = column("name", _("Class"), text=True, editable=typed, pinned="left" if typed else None)
    figures = [column(key, _(title), minWidth=84) for key, (title, _scale) in FIGURES.items()]
    if source == "study":
        return [name, figures[0] | {"editable": False}, *figures[1:3]]
    choices = {"cellEditor": "agSelectCellEditor", "cellEditorParams": {"values": labels_of(fund)}}
    mapped = column("study", _("Class in the study"), text=True, **choices)
    if not typed:
        use = {"field": "use", "headerName": _("Use"), "editable": True, "cellDataType": "boolean"}
        return [use | {"maxWidth": 80}, name, *figures[:3], mapped]
    correlations = [
        column(
            f"with_{k}",
            _("With {name}").format(name=row.get("name") or ""),
            editable={"function": f"params.node.rowIndex > {k}"},
            minWidth=92,
        )
        for k, row in enumerate(rows[:-1])
    ]
    return [name, *figures, *correlations, mapped | {"pinned": "right", "width": 160}]


def _match(name: str, fund: Fund) -> str:
    """The label of the study's class that has this name or label, if any."""
    for each in fund.classes:
        if name.casefold() in (each.name, each.written.casefold(), each.label.casefold()):
            return each.label
    return ""
