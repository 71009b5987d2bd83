"""Limits with all that a board needs to judge them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from alm_engine.fund import Allocations, Estimate
from alm_engine.fund.paths import Profile
from alm_engine.reports.drift_report import DriftReport
from alm_engine.reports.figures import Measured, measured_in
from alm_engine.reports.front import FrontTable
from alm_engine.reports.provenance import Provenance
from alm_engine.scoring import Decision, Limits
from alm_engine.scoring.firmness import Firmness, resting_on_noise
from alm_engine.scoring.resilience import Shocked
from alm_engine.study import Study
from alm_engine.study.class_returns import class_moves


@dataclass(frozen=True)
class Proposal:
    """Limits, where they come from, and what has been worked out about them since."""

    study: Study
    limits: Limits
    source: Decision | FrontTable
    shocked: Sequence[Shocked] = ()  # for a zone, under each of the study's shocks
    profile: Profile | None = None  # of the target, if the fund has a projection
    today_profile: Profile | None = None
    leading: Sequence[Measured] = ()  # the fund's leading indicators that the source lacks

    @property
    def row(self) -> int:
        """The target's row in the source."""
        row = self.source.zone.target if isinstance(self.source, Decision) else self.source.target
        assert row is not None  # there are limits
        return row

    @property
    def target(self) -> Allocations:
        """The allocation to aim for."""
        among = self.source.grid if isinstance(self.source, Decision) else self.source
        return among.allocations[[self.row]]

    @property
    def at_target(self) -> Mapping[str, Estimate]:
        """The source's estimates for the target, by indicator name."""
        return {name: each[[self.row]] for name, each in self.source.estimates.items()}

    @property
    def measured(self) -> list[Measured]:
        """Every indicator at the target and for today's mix, the leading ones first."""
        return measured_in(self.source, self.row, self.leading)

    @cached_property
    def drift(self) -> DriftReport:
        """How often market moves alone would breach these limits."""
        zone = self.source.zone if isinstance(self.source, Decision) else None
        return DriftReport(self.limits, class_moves(self.study), zone)

    @cached_property
    def doubtful(self) -> list[Firmness]:
        """The limits of a zone that rest on simulation noise."""
        if not isinstance(self.source, Decision):
            return []
        return resting_on_noise(self.source, self.study.settings.seed)

    @property
    def provenance(self) -> Provenance:
        """The study, its seed and the product's version."""
        return Provenance.of(self.study)
