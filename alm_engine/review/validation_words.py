"""A validation in words."""

from typing import Any

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _, ngettext
from alm_engine.scenarios.validation.report import RISK, Report, ScenarioCheck, SetReport
from alm_engine.study.terms.common import GENERATORS

VIEWS = {
    "asset_view": N_("Asset view"),
    "asset_liability_view": N_("Asset-liability view"),
    "solvency": N_("Solvency view"),
    "projection": N_("Projection"),
}
VARIABLES = {
    "long_yield": N_("Ten-year yield"),
    "short_yield": N_("One-year yield"),
    "equity": N_("Equity, income reinvested"),
    "property": N_("Property, income reinvested"),
    "inflation": N_("Price index"),
    "spread": N_("Move of the credit spread"),
}
MARTINGALES = {
    "deflator": N_("Deflator against the curve"),
    "bond": N_("Deflated zero-coupon bond"),
    "linked_bond": N_("Deflated index-linked bond"),
    "equity": N_("Deflated equity"),
    "property": N_("Deflated property"),
}
DEVIATIONS = {  # tested as variances, and shown as their square roots
    "equity_variance": N_("Volatility of equity"),
    "property_variance": N_("Volatility of property"),
    "yield_variance": N_("Deviation of the ten-year yield"),
    "inflation_index_variance": N_("Deviation of the log price index"),
    "property_index_variance": N_("Deviation of the log property index"),
    "equity_index_variance": N_("Deviation of the log equity index"),
}
NUMBERS = {
    "correlation": N_("Correlation of equity and property"),
    "covariance": N_("Covariance of the log equity and property indices"),
    "tau": N_("Kendall's tau of rates and equity"),
    "inflation_index": N_("Mean price index"),
    "property_index": N_("Mean property index"),
}
TESTS = {
    **MARTINGALES,
    **DEVIATIONS,
    **NUMBERS,
    "put": N_("Price of an equity put, at the money"),
    "swaption": N_("Price of a ten-year swaption, at the money"),
    "equity_return": N_("Mean return of equity"),
    "property_return": N_("Mean return of property"),
    "yield_mean": N_("Mean ten-year yield"),
    "leakage": N_("Leakage, as a share of assets"),
}
REMARKS = {
    "no_premium": N_(
        "These scenarios are risk neutral: no asset earns a premium over cash, so this view "
        "understates what taking risk returns."
    ),
    "no_targets": N_(
        "This set has no deflators, so there is nothing exact to test it against. "
        "Judge it by its fans."
    ),
    "few": N_("With so few scenarios the bands are wide: passing proves little."),
    "moved": N_(
        "This set starts from another curve than the study's. It is tested as imported, "
        "then moved onto the study's curve to value the fund."
    ),
    "short": N_(
        "So short a valuation leaves out later guarantees and expenses, and can overstate "
        "the solvency ratio by far."
    ),
    "own_curve": N_("These scenarios start from their own curve, not from the study's."),
    "flat": N_("This generator keeps the curve flat, at the ten-year yield."),
    "matched": N_(
        "The fund is valued on moment-matched draws, whose yearly martingale tests pass by "
        "construction. These tests use the raw draws instead; only leakage uses the matched ones."
    ),
    "reduced": N_("Each scenario stands for a group of paths."),
}
WARNINGS = ("no_premium", "no_targets", "few", "moved", "short", "own_curve")


def headline(report: Report) -> str:
    """Return the verdict in one line, with the count of tests."""
    checks = report.checks
    if failed := sum(not each.passed for each in checks):
        message = ngettext(
            "The scenarios fail {failed} test of {count}",
            "The scenarios fail {failed} tests of {count}",
            failed,
        )
        return message.format(failed=failed, count=len(checks))
    if not checks:
        return _("These scenarios cannot be tested")
    if report.verdict == "untested":
        return _("All {count} tests pass, but one set cannot be tested").format(count=len(checks))
    if any(remark in WARNINGS for each in report.sets for remark in each.remarks):
        return _("The scenarios pass all {count} tests, with reservations").format(
            count=len(checks)
        )
    return _("The scenarios pass all {count} tests").format(count=len(checks))


def lead(report: Report) -> str:
    """Return the text under the headline: the worst failure, or what passing means."""
    if not report.checks:
        return _(REMARKS["no_targets"])
    worst, odds = max(report.checks, key=lambda each: abs(each.strain)), round(1 / RISK)
    if worst.passed:
        return _(
            "The tests show whether scenarios follow their own assumptions, not whether those are "
            "right. Sound scenarios fail one of them about once in {odds} seeds."
        ).format(odds=odds)
    return _(
        "Furthest out: {test} in year {year}, at {found} instead of {expected}. Chance alone "
        "fails about one set in {odds}: if new draws fail too, do not rely on these scenarios."
    ).format(
        test=formatting.in_sentence(_(TESTS[worst.test])),
        year=worst.year,
        found=shown(worst, worst.found),
        expected=shown(worst, worst.expected),
        odds=odds,
    )


def shown(check: ScenarioCheck, value: float) -> str:
    """Return a value in its test's unit on screen; a variance is shown as a deviation."""
    if check.test in NUMBERS:
        return formatting.number(value, 3 if check.test in ("correlation", "tau") else 5)
    return formatting.percent(max(value, 0) ** 0.5 if check.test in DEVIATIONS else value, 2)


def set_title(found: SetReport) -> str:
    """Return the set's view and generator, such as "Solvency view: Hull-White"."""
    return _("{view}: {generator}").format(
        view=_(VIEWS[found.view]), generator=_(GENERATORS[found.generator])
    )


def as_json(report: Report) -> dict[str, Any]:
    """The content of `validation.json`."""
    sets = {
        each.view: {
            **each.model_dump(include={"generator", "scenarios", "years"}),
            "remarks": [_(REMARKS[remark]) for remark in each.remarks],
            "tests": [{**check.model_dump(), "passed": check.passed} for check in each.checks],
        }
        for each in report.sets
    }
    found = {"verdict": report.verdict, "summary": headline(report), "risk": RISK, "sets": sets}
    if report.convergence:
        found["convergence"] = {name: values.tolist() for name, values in report.convergence}
    return found
