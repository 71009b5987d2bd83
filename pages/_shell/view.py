"""The study as one browser sees it: a saved version under that browser's unsaved choices."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, Self

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.records import SavedStudy
from alm_engine.reports import Provenance
from alm_engine.scoring import check
from alm_engine.study import Study
from pages._access.viewers import check_viewers_choices
from pages._shell.services import is_viewer, services

OWN_SECTIONS = ("shocks", "grid", "scores", "accept")


@dataclass(frozen=True)
class View:
    """A saved study, and the same study under one browser's unsaved choices."""

    saved: SavedStudy
    study: Study  # `saved.study` with the unsaved choices
    controls: Mapping[str, Any] = field(default_factory=dict)  # from a link; for layouts only

    @classmethod
    def of(cls, saved: SavedStudy) -> Self:
        """The view with no unsaved choice."""
        return cls(saved, saved.study)

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> Self:
        """Rebuild the view that `to_data` stored in the browser."""
        saved = services().records.open(data["study"], data["version"])
        return cls.of(saved).restored(data["choices"])

    def to_data(self) -> dict[str, Any]:
        """The view as a browser stores it. The choices are text, which keeps their keys' order."""
        choices = self.study.settings.model_dump_json(include=set(self.unsaved))
        return {"study": self.saved.id, "version": self.saved.version, "choices": choices}

    def restored(self, choices: str) -> Self:
        """The view under these choices, in the JSON of `to_data`."""
        return self._with(_with_choices(self.saved.study, choices))

    def changed(self, **sections: Any) -> Self:
        """With other `shocks`, `grid`, `scores` or `accept`, checked against the fund."""
        return self._with(_checked(self.study.changed(**sections)))

    @property
    def unsaved(self) -> list[str]:
        """The sections that differ from the saved version."""
        own, saved = self.study.settings, self.saved.study.settings
        return [name for name in OWN_SECTIONS if getattr(own, name) != getattr(saved, name)]

    @property
    def provenance(self) -> Provenance:
        """The name, hash and seed that an export of this view carries."""
        return Provenance.of(self.study)

    def _with(self, study: Study) -> Self:
        if study is not self.saved.study and is_viewer():
            check_viewers_choices(self.saved.study, study)
        return replace(self, study=study)


@lru_cache(maxsize=128)
def _with_choices(study: Study, choices: str) -> Study:
    """Cached, so that a poll neither validates nor hashes the study again."""
    try:
        sections = dict(json.loads(choices))
    except (TypeError, ValueError):
        raise InputError(_("The unsaved choices cannot be read.")) from None
    own = {name: sections[name] for name in OWN_SECTIONS if name in sections}
    return _checked(study.changed(**own)) if own else study


def _checked(study: Study) -> Study:
    settings, fund = study.settings, study.fund
    check(settings.grid, settings.scores, settings.accept, fund.classes, fund.indicators)
    return study
