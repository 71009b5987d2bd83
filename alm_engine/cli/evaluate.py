"""`alm evaluate`: one allocation in depth."""

import json
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Any

import typer

from alm_engine.cli.options import (
    CurveFile,
    Overrides,
    Reprice,
    Seed,
    StudyFile,
    open_study,
    weights_in,
)
from alm_engine.common import formatting
from alm_engine.common.i18n import _

if TYPE_CHECKING:
    from alm_engine.fund import Indicator
    from alm_engine.study import Study


def evaluate(
    study_file: StudyFile,
    allocation: Annotated[
        str,
        typer.Option(
            metavar="CLASS=WEIGHT,…",
            help="Such as equity=0.08,property=9%. Other classes follow as on the grid.",
            show_default="today's",
        ),
    ] = "",
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    overrides: Overrides = None,
    curve: CurveFile = None,
    reprice: Reprice = False,
    seed: Seed = None,
) -> None:
    """Print every indicator of one allocation, and what lies behind them."""
    chosen = weights_in(allocation, "--allocation")
    study = open_study(study_file, overrides, curve, seed, reprice)
    report = _report(study, chosen)
    if as_json:
        typer.echo(json.dumps(report, indent=2))
    else:
        typer.echo("\n".join(_lines(report, study.fund.indicators)))


def _report(study: "Study", chosen: Mapping[str, float]) -> dict[str, Any]:
    from alm_engine.fund import Allocations
    from alm_engine.reports import Provenance
    from alm_engine.scoring import complete_allocation

    fund, settings = study.fund, study.settings
    weights = complete_allocation(chosen, fund.classes, settings.grid.balancing_class)
    allocation = Allocations(weights[None])
    estimates = fund.evaluate(allocation, list(fund.indicators)).estimates
    return {
        **Provenance.of(study).as_dict(),
        "allocation": {each.name: w for each, w in zip(fund.classes, weights, strict=True)},
        "indicators": {
            name: {"value": estimate.value.item(), "se": estimate.se.item()}
            for name, estimate in estimates.items()
        },
        **fund.details(allocation),
    }


def _lines(report: Mapping[str, Any], indicators: Mapping[str, "Indicator"]) -> Iterator[str]:
    yield ", ".join(f"{name} {formatting.weight(w)}" for name, w in report["allocation"].items())
    yield ""
    for name, estimate in report["indicators"].items():
        indicator = indicators[name]
        value = indicator.text(estimate["value"])
        size = indicator.unit.gap(estimate["se"], indicator.decimals + 1, signed=False)
        error = _("standard error {error}").format(error=size)  # ± means 95% elsewhere
        yield f"{indicator.title:<56}{value:>10}  {error:<24} {indicator.note}".rstrip()
    yield ""
    yield from _tree(
        {key: report[key] for key in report if key not in ("allocation", "indicators")}
    )


def _tree(section: Mapping[str, Any], indent: str = "") -> Iterator[str]:
    for key, value in section.items():
        if isinstance(value, Mapping):
            yield indent + key
            yield from _tree(value, indent + "  ")
        else:
            if isinstance(value, list) and len(value) > 10:
                value = _("see --json")
            elif isinstance(value, float):
                value = formatting.number(value, 0 if abs(value) >= 1000 else 5, trim=True)
            yield f"{indent + key:<34}{formatting.MISSING if value is None else value!s:>24}"
