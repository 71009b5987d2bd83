"""The register of corrections: the only changes that may move a stored study's figures.

To add one, append it to `CORRECTIONS`. Never reorder the list or remove an entry: a decision
records how many there were when it was computed.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from alm_engine.fund import split_name
from alm_engine.i18n import N_, _
from alm_engine.study import Study

LATER_RATIOS = ("solvency_ratio", "solvency_ratio_2026", "solvency_ratio_2027")
RATIOS = ("solvency_ratio_now", *LATER_RATIOS)

_STAMP = re.compile(r"\.c(\d+)$")


@dataclass(frozen=True)
class Correction:
    """A wrong result that was put right."""

    wording: str  # untranslated
    model: str  # the kind of fund, as the study file names it
    indicators: tuple[str, ...]  # those that it can move, with or without a shock
    when: Callable[[Any, Any], bool] = lambda _settings, _shock: True  # the shock may be None

    @property
    def statement(self) -> str:
        """What is now done, in the current language."""
        return _(self.wording)

    def bears_on(self, study: Study, indicator: str) -> bool:
        """Whether it can move this indicator, in this study."""
        settings, (name, shock) = study.settings, split_name(indicator)
        concerned = settings.model == self.model and name in self.indicators
        return concerned and self.when(settings, settings.shocks.get(shock))


def _now_under_revised_rules(settings: Any, _shock: Any) -> bool:
    """Whether the later balance sheet has moved to the revised rules without being told to."""
    view = settings.solvency
    return view.regime is None and settings.rules_after(view.roll_forward_years) == 2027


def _rolled_forward_without_premium(settings: Any, _shock: Any) -> bool:
    return settings.solvency.roll_forward_years > 0 and not settings.solvency.risk_premium


CORRECTIONS = (
    Correction(
        N_("A balance sheet is valued under the rules in force at its date."),
        "savings",
        ("solvency_ratio",),
        _now_under_revised_rules,
    ),
    Correction(
        N_(
            "The roll-forward is neutral: rates follow their forwards, and credit earns the "
            "risk-free rate."
        ),
        "savings",
        LATER_RATIOS,
        _rolled_forward_without_premium,
    ),
    Correction(N_("The wealth floor counts unrealised losses."), "savings", ("wealth_floor",)),
    Correction(
        N_("Surplus funds count at their discounted value, and once only."),
        "savings",
        RATIOS,
        lambda settings, _shock: settings.solvency.surplus_funds,
    ),
    Correction(
        N_("The symmetric adjustment moves after an equity shock."),
        "savings",
        RATIOS,
        lambda _settings, shock: bool(shock and shock.equity),
    ),
)


def stamped(build: str) -> str:
    """The name of a build, with the number of corrections that it includes."""
    return f"{build}.c{len(CORRECTIONS)}"


def corrections_since(build: str, study: Study, indicators: Iterable[str]) -> list[Correction]:
    """The corrections that a stamped build lacked, and that bear on any of these indicators.

    The first release made no stamp, and had no correction.
    """
    included, names = int(found[1]) if (found := _STAMP.search(build)) else 0, list(indicators)
    later = CORRECTIONS[included:]
    return [each for each in later if any(each.bears_on(study, name) for name in names)]
