"""Making an imported set part of a study, and taking it out again."""

from collections.abc import Collection
from typing import Any

import pandas as pd

from alm_engine.common.sentences import note_on
from alm_engine.readers import Reading
from alm_engine.scenarios.own.paths import OwnSet
from alm_engine.study import Study
from alm_engine.study.parts import labelled
from alm_engine.study.tables import Tables


def with_scenarios(study: Study, name: str, reading: Reading, views: Collection[str]) -> Study:
    """Return the study with this set, which `views` use whole, as far as its years reach."""
    study, own = without_scenarios(study), OwnSet(reading.frame)
    settings: Any = study.settings
    used = {"generator": "imported", "scenarios": own.capacity}
    sections = {view: getattr(settings, view) for view in views}
    sections = {k: v.changed(**used, years=min(v.years, own.years)) for k, v in sections.items()}
    changed = settings.changed(tables=settings.tables.changed(scenarios=name), **sections)
    frames = {**study.tables.frames, "scenarios": labelled(reading.frame, name)}
    return _checked(changed, frames, (*study.notes, *(note_on(name, n) for n in reading.notes)))


def without_scenarios(study: Study) -> Study:
    """Remove the imported set. Its views return to their usual generator, count and horizon."""
    settings: Any = study.settings
    if settings.tables.scenarios is None:
        return study
    sections = {}
    for name in settings.SIMULATED:
        if (view := getattr(settings, name)).generator == "imported":
            usual = type(view)().model_dump(include={"generator", "scenarios", "years"})
            sections[name] = view.changed(**usual)
    changed = settings.changed(tables=settings.tables.changed(scenarios=None), **sections)
    frames = {kind: frame for kind, frame in study.tables.frames.items() if kind != "scenarios"}
    return _checked(changed, frames, tuple(n for n in study.notes if n not in notes_on(study)))


def notes_on(study: Study) -> list[str]:
    """What was assumed in reading its set."""
    name = study.tables.frames["scenarios"].index[0].rpartition(", ")[0]
    return [note for note in study.notes if note.startswith(f"{name}: ")]


def _checked(settings: Any, frames: dict[str, pd.DataFrame], notes: tuple[str, ...]) -> Study:
    study = Study(settings, Tables(frames), notes)
    study.fund  # noqa: B018  (building it checks the tables)
    return study
