"""Limits with all that a board needs to judge them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from alm_engine.fund import Allocations, Estimate
from alm_engine.paths import Profile
from alm_engine.reports.front import FrontTable
from alm_engine.reports.provenance import Provenance
from alm_engine.scoring import Decision, Limits
from alm_engine.scoring.resilience import Shocked
from alm_engine.study import Study


@dataclass(frozen=True)
class Proposal:
    study: Study
    limits: Limits
    source: Decision | FrontTable
    shocked: Sequence[Shocked] = ()  # for a zone, under each of the study's shocks
    profile: Profile | None = None  # of the target, if the fund has a projection
    today_profile: Profile | None = None

    @property
    def row(self) -> int:
        """The target's, in the source."""
        row = self.source.zone.target if isinstance(self.source, Decision) else self.source.target
        assert row is not None  # there are limits
        return row

    @property
    def target(self) -> Allocations:
        among = self.source.grid if isinstance(self.source, Decision) else self.source
        return among.allocations[[self.row]]

    @property
    def at_target(self) -> Mapping[str, Estimate]:
        return {name: each[[self.row]] for name, each in self.source.estimates.items()}

    @property
    def provenance(self) -> Provenance:
        return Provenance(self.study.settings.name, self.study.digest, self.study.settings.seed)
