"""Corrections of wrong results: the only changes that may move a stored study's figures."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from alm_engine.common.i18n import _
from alm_engine.fund.indicators import split_name


@dataclass(frozen=True)
class Correction:
    """A wrong result that was put right."""

    wording: str  # untranslated
    indicators: tuple[str, ...]  # those that it can move, with or without a shock
    when: Callable[[Any, Any], bool] = lambda _settings, _shock: True  # the shock may be None

    @property
    def statement(self) -> str:
        """What is now done, in the current language."""
        return _(self.wording)

    def bears_on(self, settings: Any, indicator: str) -> bool:
        """Whether it can move this indicator, in a study with these settings."""
        name, shock = split_name(indicator)
        return name in self.indicators and self.when(settings, settings.shocks.get(shock))
