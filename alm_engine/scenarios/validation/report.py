"""What a validation finds. It holds no words, so that one result serves every language."""

from typing import Literal, TypeAlias

from alm_engine.common.portable import Array, Record

RISK = 0.01
"""The chance, at most, that sound scenarios fail any test of a report."""

SHORT_VALUATION = 30  # years; a savings fund still owes much before then
FAN_LEVELS = (0.005, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995)

Verdict: TypeAlias = Literal["passed", "failed", "untested"]


class ScenarioCheck(Record):
    """One test in one year: the value expected, the value found, and the band allowed."""

    test: str  # a key of `words.TESTS`
    year: int
    expected: float
    found: float
    low: float
    high: float

    @property
    def passed(self) -> bool:
        """Whether the value found lies within the band."""
        return self.low <= self.found <= self.high

    @property
    def strain(self) -> float:
        """The gap as a share of what the band allows on its side: beyond ±1 it fails."""
        gap = self.found - self.expected
        room = self.high - self.expected if gap > 0 else self.expected - self.low
        return gap / max(room, 1e-12)


class SetReport(Record):
    """The checks of one view's scenarios, and the figures that its charts draw."""

    view: str  # the section of the study that uses the set
    generator: str
    scenarios: int
    years: int
    risk_neutral: bool
    checks: tuple[ScenarioCheck, ...]
    remarks: tuple[str, ...]  # keys of `words.REMARKS`
    fans: dict[str, Array]  # (levels, years + 1), by key of `words.VARIABLES`
    curves: Array  # (2 + levels, maturities): the study's, the set's first, then at `curve_year`
    curve_year: int
    moves: Array  # (3, points): yearly moves of the ten-year yield, equity and property


class ValuationConvergence(Record):
    """Today's best estimate on more and more scenarios, with 95% margins."""

    scenarios: Array
    best_estimate: Array
    margin: Array
    leakage: Array  # a share of the fund's assets
    leakage_margin: Array


class Report(Record):
    """The validation of all a study's sets, and of its best estimate if it has one."""

    sets: tuple[SetReport, ...]
    convergence: ValuationConvergence | None = None

    @property
    def checks(self) -> list[ScenarioCheck]:
        """The checks of all the sets, in order."""
        return [check for each in self.sets for check in each.checks]

    @property
    def verdict(self) -> Verdict:
        """Failed if any check fails; otherwise untested if a set has none, or else passed."""
        if not all(check.passed for check in self.checks):
            return "failed"
        return "passed" if all(each.checks for each in self.sets) else "untested"
