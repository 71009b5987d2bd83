"""The ways of spending scenarios, and what each gives for its cost."""

import math
from dataclasses import dataclass, field

from alm_engine.common.i18n import N_
from alm_engine.review.precision.counts import FEWEST_ADVISED, scenarios_needed, with_scenarios
from alm_engine.scenarios.scenario_set import Sampling
from alm_engine.shortcuts.precision.plans import FEWEST_IN_WINDOW
from alm_engine.shortcuts.precision.settings import Shortcut
from alm_engine.study import Study


@dataclass(frozen=True)
class SamplingMethod:
    """Either draws, for a grid projected in full, or a shortcut on the study's own draws."""

    label: str  # untranslated
    draws: Sampling | None = None
    shortcut: Shortcut = field(default_factory=Shortcut)
    shared: bool = True  # whether all allocations meet the same scenarios, as in every run

    def applied(self, study: Study, scenarios: int) -> Study:
        """Return the study under this method, with so many scenarios."""
        settings = study.settings
        shortcut = self.shortcut.changed(share=settings.shortcut.share)
        changed = study.changed(draws=self.draws or settings.draws, shortcut=shortcut)
        return with_scenarios(changed, scenarios)

    def in_use(self, study: Study) -> bool:
        """Whether the study's settings already choose this method."""
        own, wanted = study.settings.shortcut, self.shortcut
        if not self.shared or own.method != wanted.method:
            return False
        return {
            "none": study.settings.draws == self.draws,
            "control": own.controls == wanted.controls,
            "combined": own.factors == wanted.factors,
        }[own.method]


def _control(label: str, controls: int) -> SamplingMethod:
    return SamplingMethod(label, shortcut=Shortcut(method="control", controls=controls))


def _combined(label: str, factors: int) -> SamplingMethod:
    return SamplingMethod(
        label, shortcut=Shortcut.parse({"method": "combined", "factors": factors})
    )


METHODS = {
    "separate": SamplingMethod(N_("Separate draws for each allocation"), "plain", shared=False),
    "plain": SamplingMethod(N_("Common random numbers"), "plain"),
    "antithetic": SamplingMethod(N_("Antithetic pairs"), "antithetic"),
    "sobol": SamplingMethod(N_("Scrambled Sobol draws"), "sobol"),
    "control_1": _control(N_("Control variate, 1 allocation"), 1),
    "control_4": _control(N_("Control variates, 4 allocations"), 4),
    "combined_2": _combined(N_("Combined method, 2 factors"), 2),
    "combined_3": _combined(N_("Combined method, 3 factors"), 3),
    "combined_5": _combined(N_("Combined method, 5 factors"), 5),
}


@dataclass(frozen=True)
class Merit:
    """A method's cost and errors on one figure, as root mean squares over the grid.

    Both noises are standard errors for a single scenario: divide by the root of a count.
    """

    effort: float  # the share of allocations × scenarios that it projects
    bias: float
    noise: float
    gap_noise: float  # of the difference between neighbouring allocations
    fewest: int = FEWEST_ADVISED

    def needs(self, wanted: float) -> int | None:
        """Return the scenarios needed for this 95% margin, or None if it is out of reach."""
        return scenarios_needed(wanted, self.noise, self.bias, self.fewest)


def fewest_for(share: float) -> int:
    """The scenarios that a shortcut needs for its windows to be `share` of them."""
    return max(math.ceil(FEWEST_IN_WINDOW / share - 1e-9), FEWEST_ADVISED)
