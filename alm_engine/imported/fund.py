"""Imported results behind the `Fund` protocol."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from math import isnan
from typing import Any, cast

import numpy as np
import pandas as pd

from alm_engine.common import formatting
from alm_engine.common.class_labels import spelt_out
from alm_engine.common.i18n import N_, _
from alm_engine.common.schema import suggestion
from alm_engine.errors import InputError
from alm_engine.fund import (
    Allocations,
    AssetClass,
    Effort,
    Estimate,
    Evaluation,
    Indicator,
    Lever,
    Reference,
)
from alm_engine.imported import indicators as columns
from alm_engine.imported.settings import ImportedIndicator, ResultsSettings
from alm_engine.shortcuts.completion import Completion, UnsuitableError, compare, table
from alm_engine.shortcuts.completion.uncertainty import as_batches
from alm_engine.study.inputs import FundInputs
from alm_engine.study.parts import place_shown

BATCHES = 64  # that carry an estimate's error into scores, differences and confidence
REST = "other_assets"
REST_LABEL = N_("Other assets")


class ImportedFund:
    """A `Fund` that interpolates results. Its classes are those that vary, then the rest.

    The results say nothing about the mix within that rest, so nothing may choose it.
    """

    def __init__(self, inputs: FundInputs) -> None:
        settings = cast(ResultsSettings, inputs.settings)
        frame = inputs.tables.frames["results"]
        self.axes = _checked_axes(frame, list(settings.classes))
        self.levers: Mapping[Lever, float | None] = {}
        self.references: Mapping[str, Reference] = {}
        self.indicators: dict[str, Indicator] = {}
        self.completions: dict[str, Completion] = {}
        self.columns = table.indicator_columns(frame)  # by indicator name
        for name, given in _descriptions(frame, self.columns, settings.indicators).items():
            self._add(name, given, table.known(frame, self.axes, self.columns[name]))
        self.classes = self._classes(frame, settings)

    def evaluate(
        self, allocations: Allocations, indicators: Sequence[str], effort: Effort = "full"
    ) -> Evaluation:
        """Return the imported values, or estimates with their error. Nothing is projected."""
        points, estimates = allocations.weights[:, : len(self.axes)], {}
        for name in indicators:
            completion = self.completions[name]
            found = completion(points)
            errors = as_batches(found.error, completion.points, points, BATCHES, name)
            batches = found.value[:, None] + errors
            estimates[name] = Estimate(found.value, batches, completed=found.estimated)
        return Evaluation(estimates, scenario_years=0)

    def details(self, allocation: Allocations) -> dict[str, Any]:
        """Return, for each indicator, its method of completion and how well that fits."""
        section = {}
        for name, each in self.completions.items():
            criteria = asdict(compare(each.points, each.values).criteria[each.method])
            section[name] = {
                "estimated": bool(each(allocation.weights[:, : len(self.axes)]).estimated[0]),
                "results": len(each.values),
                "method": each.method,
                **{key: None if isnan(figure) else figure for key, figure in criteria.items()},
            }
        return {"completion": section}

    def _add(self, name: str, given: ImportedIndicator, known: table.Known) -> None:
        values, errors = (each / columns.divisor(given) for each in (known.values, known.errors))
        try:
            self.completions[name] = Completion(known.points, values, given.method, errors)
        except UnsuitableError as error:
            raise InputError(f"{self.columns[name]}: {error}") from None
        self.indicators[name] = columns.described(name, self.columns[name], given, values)

    def _classes(self, frame: pd.DataFrame, settings: ResultsSettings) -> list[AssetClass]:
        """Return the classes, each spanning the weights that all indicators' results cover."""
        lows = np.max([each.points.min(axis=0) for each in self.completions.values()], axis=0)
        highs = np.min([each.points.max(axis=0) for each in self.completions.values()], axis=0)
        varied = [
            AssetClass(name, each.label or spelt_out(name), each.today, (low, high))
            for (name, each), low, high in zip(
                settings.classes.items(), lows.tolist(), highs.tolist(), strict=True
            )
        ]
        rest = max(round(1 - sum(each.today for each in varied), 12), 0.0)
        others = [name[2:] for name in table.weight_columns(frame) if name not in self.axes]
        whole = np.abs(frame[table.weight_columns(frame)].sum(axis=1) - 1).max() < 0.01
        if len(others) == 1 and whole:
            return [*varied, AssetClass(others[0], spelt_out(others[0]), rest)]
        name = f"{REST}_2" if REST in settings.classes else REST
        return [*varied, AssetClass(name, REST_LABEL, rest)]


def _checked_axes(frame: pd.DataFrame, classes: list[str]) -> list[str]:
    held, axes = [name[2:] for name in table.weight_columns(frame)], [f"w_{c}" for c in classes]
    message = _("classes.{name}: the results have no column w_{name}. {hint}")
    if faults := [
        message.format(name=c, hint=suggestion(c, held)) for c in classes if c not in held
    ]:
        raise InputError(faults)
    if len(lacking := frame.index[frame[axes].isna().any(axis=1)]):
        message = _("{place}: every result needs the weights {columns}.")
        raise InputError(
            message.format(place=place_shown(lacking[0]), columns=formatting.listing(axes))
        )
    if len(varying := table.axis_columns(frame)) != len(axes):
        message = _(
            "classes: name the classes whose weights vary independently, such as {names}, "
            "and leave out those that make up the rest."
        )
        raise InputError(message.format(names=formatting.listing([each[2:] for each in varying])))
    return axes


def _descriptions(
    frame: pd.DataFrame, held: Mapping[str, str], given: Mapping[str, ImportedIndicator]
) -> dict[str, ImportedIndicator]:
    """The columns that the study describes; if it describes none, all of them."""
    if not held:
        raise InputError(
            _(
                "The results hold no indicator. For a matrix or a column headed 'score', say what "
                "it measures with the file's option 'indicator'."
            )
        )
    message = _("indicators.{name}: the results have no such column. {hint}")
    if faults := [message.format(name=n, hint=suggestion(n, held)) for n in given if n not in held]:
        raise InputError(faults)
    described = {
        name: columns.with_defaults(each, held[name], frame[held[name]].to_numpy(float))
        for name, each in (given or dict.fromkeys(held, ImportedIndicator())).items()
    }
    if faults := [
        fault for name, each in described.items() for fault in columns.faults(name, each)
    ]:
        raise InputError(faults)
    return described
