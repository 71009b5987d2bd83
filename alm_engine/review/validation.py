"""The validation of all the scenario sets of a study."""

from collections.abc import Iterator

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.fund.intervals import student
from alm_engine.fund.offers import Valuer
from alm_engine.review.scenario_uses import Use, uses_of
from alm_engine.scenarios import BATCH, ScenarioSet
from alm_engine.scenarios.scenario_set import levels
from alm_engine.scenarios.validation import targets
from alm_engine.scenarios.validation.bands import ROUNDING, Sample, checks_of, independent
from alm_engine.scenarios.validation.report import (
    FAN_LEVELS,
    SHORT_VALUATION,
    Report,
    SetReport,
    ValuationConvergence,
)
from alm_engine.study import Study

LEAST_TESTED, MOST_TESTED = 1000, 5000  # generated scenarios: fewer give no trustworthy band
CURVE_YEARS = 30
POINTS = 1500
CURVE_GAP = 0.001  # from which a set's first curve is not the study's
IMMATERIAL_LEAKAGE = 0.001
IMPORTED_ROUNDING = 1e-4  # of a price: files are often saved with four decimals


def review(study: Study) -> Report:
    """Test each scenario set, and the leakage of today's fund if a view values it."""
    uses = uses_of(study)
    found = {name: _examined(use) for name, use in uses.items()}
    convergence = None
    for name, use in uses.items():
        if use.valuer:
            convergence, leakage = _valued(use, use.valuer)
            found[name][1].append(leakage)
    tests = sum(len(samples) for _report, samples in found.values())
    sets = [each.replaced(checks=checks_of(samples, tests)) for each, samples in found.values()]
    return Report(sets=tuple(sets), convergence=convergence)


def _examined(use: Use) -> tuple[SetReport, list[Sample]]:
    paths = _paths(use)
    together, year = _together(use), min(targets.TEN, paths.years)
    tolerance = IMPORTED_ROUNDING if use.generator == "imported" else ROUNDING
    samples = [
        Sample(test, when, expected, independent(values, together), tolerance)
        for test, when, expected, values in _targets(use, paths)
    ]
    terms = np.arange(1, CURVE_YEARS + 1)
    prices = [use.curve.prices(CURVE_YEARS), paths.prices[0, 0], *paths.prices[:, year]]
    rates = np.array(prices)[:, 1:] ** (-1 / terms) - 1
    variables = _variables(paths)
    moves = np.diff(variables["long_yield"]), paths.equity - 1, paths.real_estate - 1
    report = SetReport(
        view=use.view,
        generator=use.generator,
        scenarios=paths.count,
        years=paths.years,
        risk_neutral=paths.deflator is not None,
        checks=(),
        remarks=tuple(_remarks(use, np.abs(rates[0] - rates[1]).max())),
        fans={name: np.quantile(values, FAN_LEVELS, axis=0) for name, values in variables.items()},
        curves=np.vstack([rates[:2], np.quantile(rates[2:], FAN_LEVELS, axis=0)]),
        curve_year=year,
        moves=np.array([each.T.ravel()[:POINTS] for each in moves]),
    )
    return report, samples


def _paths(use: Use) -> ScenarioSet:
    """Return the scenarios to test, without the moment matching that would make them pass."""
    markets, own = use.study.settings.markets, use.study.inputs.own_scenarios
    if own and use.generator == "imported":
        return own.whole(markets, CURVE_YEARS).taken(np.arange(own.count), use.years)
    raw = markets.changed(hull_white=markets.hull_white.changed(moment_matching=False))
    count = min(max(use.scenarios, LEAST_TESTED), MOST_TESTED)
    return use.paths(range(count // BATCH), CURVE_YEARS, raw)


def _together(use: Use) -> int:
    """Return how many scenarios are drawn together. An imported set is taken to be in pairs."""
    if use.generator == "imported":
        return 2
    if _reduced(use):
        return BATCH
    return {"plain": 1, "antithetic": 2, "sobol": BATCH}[use.study.settings.draws]


def _reduced(use: Use) -> bool:
    real_world = use.generator not in ("imported", "hull_white")
    return real_world and use.study.settings.markets.reduction.group_size > 1


def _targets(use: Use, paths: ScenarioSet) -> targets.Targets:
    markets, own = use.study.settings.markets, use.study.inputs.own_scenarios
    if use.generator == "hull_white":
        yield from targets.hull_white(paths, markets, use.curve)
    elif use.generator == "ahlgrim":
        yield from targets.ahlgrim(paths, markets)
    elif use.generator != "imported":
        yield from targets.shared_view(paths, use.generator, markets, use.curve)
    elif own and own.has_deflators:
        real = paths.real_prices[0, 0] if own.has_real_rates and own.has_inflation else None
        yield from targets.martingales(paths, own.curve, real, own.maturities)


def _remarks(use: Use, curve_gap: float) -> Iterator[str]:
    own = use.study.inputs.own_scenarios if use.generator == "imported" else None
    neutral = own.has_deflators if own else use.generator == "hull_white"
    matched = use.study.settings.markets.hull_white.moment_matching
    holds = {
        "no_premium": neutral and not use.valuing,
        "no_targets": own and not own.has_deflators,
        "few": own and own.count < LEAST_TESTED // 2,
        "moved": own and use.valuing and curve_gap > CURVE_GAP,
        "short": use.valuing and use.years < SHORT_VALUATION,
        "flat": use.generator == "three_factor",
        "own_curve": curve_gap > CURVE_GAP and not use.valuing and use.generator != "three_factor",
        "matched": use.generator == "hull_white" and matched,
        "reduced": _reduced(use),
    }
    return (remark for remark, true in holds.items() if true)


def _variables(paths: ScenarioSet) -> dict[str, Floats]:
    return {
        "long_yield": paths.prices[..., targets.TEN] ** (-1 / targets.TEN) - 1,
        "short_yield": 1 / paths.prices[..., 1] - 1,
        "equity": levels(paths.equity),
        "property": levels(paths.real_estate),
        "inflation": paths.inflation,
        "spread": paths.spread,
    }


def _valued(use: Use, valuer: Valuer) -> tuple[ValuationConvergence, Sample]:
    """Today's fund, on the scenarios as the solvency view uses them."""
    scenarios, together, copies = max(use.scenarios, LEAST_TESTED), BATCH, 1
    if use.generator == "imported" and (own := use.study.inputs.own_scenarios):
        scenarios, together, copies = own.capacity, 2 * own.copies, own.copies
    run = valuer.run_off(scenarios)
    owed, kept = (independent(each, together) for each in (run.best_estimate, run.transfers))
    leakage = 1 - (owed + kept) / run.assets
    counts = np.unique(np.linspace(max(4, len(owed) / 20), len(owed), 40).round().astype(int))

    def running(values: Floats) -> tuple[Floats, Floats]:
        errors = [student(n) * values[:n].std(ddof=1) / np.sqrt(n) for n in counts]
        return values.cumsum()[counts - 1] / counts, np.array(errors)

    (best_estimate, margin), (leaked, leakage_margin) = running(owed), running(leakage)
    convergence = ValuationConvergence(
        scenarios=counts * together / copies,
        best_estimate=best_estimate,
        margin=margin,
        leakage=leaked,
        leakage_margin=leakage_margin,
    )
    return convergence, Sample("leakage", use.years, 0.0, leakage, IMMATERIAL_LEAKAGE)
