"""Both simulations of one year, beside the exact value that they should reach."""

from dataclasses import dataclass

from alm_engine.common.progress import Report, part, unwatched
from alm_engine.impairment.exact import one_year
from alm_engine.impairment.portfolio import LotPortfolio
from alm_engine.impairment.simulation import Outcomes, Simulation, simulate

STEPS = (2, 4, 12, 52, 252)  # a year: from the two closing dates to every trading day
_FEWEST_PATHS = 500

Estimates = dict[int, tuple[float, float]]
"""The expected provision and its standard error."""


@dataclass(frozen=True)
class Convergence:
    """The exact provision, naive estimates by dates a year, and bridge ones by paths."""

    exact: float
    naive: Estimates  # by steps a year, on all the paths
    bridge: Estimates  # by number of paths


def convergence(
    portfolio: LotPortfolio, paths: int, seed: int = 0, report: Report = unwatched
) -> Convergence:
    """Simulate one year naively on more and more dates, and by bridge on more and more paths."""

    def estimate(outcomes: Outcomes) -> tuple[float, float]:
        return float(outcomes.expected[0]), float(outcomes.se[0])

    settings = Simulation.parse({"paths": paths, "seed": seed})
    naive = {}
    for index, steps in enumerate(STEPS):
        progress = part(report, index, len(STEPS))
        naive[steps] = estimate(simulate(portfolio, settings.changed(steps=steps), progress))
    amounts = simulate(portfolio, settings).amounts
    counts = [paths >> halvings for halvings in range(paths.bit_length(), 0, -1)]
    counts = [*(count for count in counts if count >= _FEWEST_PATHS), paths]
    bridge = {count: estimate(Outcomes(amounts[:, :count])) for count in counts}
    return Convergence(float(one_year(portfolio).expected.sum()), naive, bridge)
