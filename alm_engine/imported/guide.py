"""Editing a study of imported results."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from alm_engine.common.i18n import N_, _
from alm_engine.errors import InputError
from alm_engine.imported.indicators import with_defaults
from alm_engine.imported.settings import UNUSED, ImportedIndicator
from alm_engine.scoring import GridSettings, Scale
from alm_engine.shortcuts.completion.planning import proposed_axis
from alm_engine.shortcuts.completion.table import axis_columns, indicator_columns
from alm_engine.study.drafts.draft import Draft
from alm_engine.study.drafts.guide import ExpectedFlows, Guide, TableNeed
from alm_engine.study.drafts.pilot import with_first_rule
from alm_engine.study.keys import KeyPath


class ResultsGuide(Guide):
    """The `Guide` of imported results, whose table dictates the classes and indicators."""

    model = "results"
    title = N_("Imported results")
    summary = N_("Your own model's indicators for a few allocations. The others are estimated.")
    tables = {  # noqa: RUF012
        "results": TableNeed(
            N_("Results"),
            N_(
                "A row for each allocation, with weights such as w_equity and its indicators; or "
                "a matrix for each indicator. The Completion page suggests which to run."
            ),
        )
    }
    scored = ()
    dictated = ("classes", "indicators")

    def blank(self) -> Draft:
        """Return a new draft, which has no curve and no markets."""
        return super().blank().without(["curve"]).without(["markets"])

    def missing(self, draft: Draft) -> list[str]:
        """The table of results is the only one needed."""
        return [] if "results" in draft.tables.frames else ["results"]

    def fitted(self, draft: Draft) -> Draft:
        """Take the classes and indicators from the columns, and a new grid if classes changed."""
        if (frame := draft.tables.frames.get("results")) is None:
            return draft
        held, names = draft.value("classes"), sorted(each[2:] for each in axis_columns(frame))
        if len(names) < 2:
            raise InputError(_("The results must vary the weights of at least two classes."))
        classes = {name: self.new_class("", held.get(name, {})) for name in names}
        draft = _with_indicators(draft.with_value(["classes"], classes), frame)
        if draft.value("grid", "axes").keys() != classes.keys():
            grid = self.own_grid(draft)
            draft = draft.with_value(["grid"], grid.model_dump(mode="json"))
            return with_first_rule(draft, math.prod(each.count for each in grid.axes.values()))
        return draft

    def own_grid(self, draft: Draft) -> GridSettings:
        """Return a grid that spans the weights which the results cover."""
        frame, classes = draft.tables.frames["results"], draft.value("classes")
        weights = {name: frame[f"w_{name}"].to_numpy(float) for name in classes}
        axes = {name: proposed_axis(each, len(classes)) for name, each in weights.items()}
        return GridSettings.parse({"axes": axes})

    def idle(self, draft: Draft) -> Iterator[KeyPath]:
        """Yield the sections that only a projection would read."""
        yield from ((key,) for key in UNUSED)

    def new_class(self, kind: str, old: Mapping[str, Any]) -> dict[str, Any]:
        """Return a class's settings: here it has a label and a weight, and no kind."""
        return {"label": "", "today": None, **old}

    def holdings(self, draft: Draft) -> dict[str, float]:
        """Return today's weights and their remainder, once all are given."""
        today = {name: each["today"] for name, each in draft.value("classes").items()}
        if not today or None in today.values():
            return {}
        return today | {_("Other assets"): max(1 - sum(today.values()), 0.0)}

    def outlook(self, draft: Draft) -> ExpectedFlows:
        """Raise InputError, since results hold no cash flows."""
        raise InputError(_("Imported results say nothing of cash flows."))


def _with_indicators(draft: Draft, frame: pd.DataFrame) -> Draft:
    """A new column is described as far as it can be, and scored over the grid's extremes."""
    described, scores = draft.value("indicators"), draft.value("scores")
    columns = indicator_columns(frame)
    new = {
        name: with_defaults(ImportedIndicator(), column, frame[column].to_numpy(float))
        for name, column in columns.items()
        if name not in described
    }
    sections: dict[KeyPath, dict[str, Any]] = {
        ("indicators",): described | {name: each.model_dump() for name, each in new.items()},
        ("scores",): scores | {name: Scale().model_dump() for name in new if name not in scores},
        ("accept", "require"): draft.value("accept", "require"),
    }
    for path, entries in sections.items():
        draft = draft.with_value(path, {k: each for k, each in entries.items() if k in columns})
    return draft
