"""The pack's last page: what was assumed, and what the model leaves out."""

from collections.abc import Collection, Iterator
from typing import Any

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _
from alm_engine.common.sentences import retold
from alm_engine.reports.pack.blocks import Block, bullets, page, table, words
from alm_engine.reports.proposal import Proposal
from alm_engine.scoring import Decision
from alm_engine.study import Study, wording
from alm_engine.study.keys import keys_of

MOST_NOTES = 5  # on how the files were read

_VIEWS = (
    "markets.equity.expected_return",
    "markets.equity.volatility",
    "markets.property.expected_return",
    "markets.property.volatility",
    "markets.rates.long_run_yield",
    "markets.inflation",
)
_PARAMETERS = tuple(
    f"markets.ahlgrim.parameters.{key}"
    for key in (
        "equity.premium",
        "equity.volatility",
        "property.mean",
        "property.volatility",
        "long_rate.mean",
        "inflation.mean",
    )
)
_SIMULATED = N_(
    "The figures come from simulated markets and are not forecasts. Their margins measure "
    "simulation noise only, not the risk that an assumption is wrong."
)


def section(proposal: Proposal) -> Block:
    """The page of assumptions and caveats."""
    study, source = proposal.study, proposal.source
    searched = () if isinstance(source, Decision) else source.allocations.levers
    shocks = [
        [_(shock.label) if shock.label else name, wording.shock_summary(shock)]
        for name, shock in study.settings.shocks.items()
    ]
    return page(
        _("Assumptions and limits of the model"),
        _("The proposal is only as sound as these assumptions"),
        table(_("Main assumptions"), [_("Setting"), _("Value")], _settings(study, searched)),
        _scales(source) if isinstance(source, Decision) else None,
        table(_("Shocks"), [_("Shock"), _("Moves")], shocks, figures=False),
        bullets(_("What to keep in mind"), caveats(proposal)),
        words("note", _("The study named at the foot of each page holds every other setting.")),
    )


def caveats(proposal: Proposal) -> Iterator[str]:
    """Yield what the model leaves out, and what was assumed in reading the files."""
    study = proposal.study
    if study.settings.SIMULATED:
        yield _(_SIMULATED)
    yield from map(_, study.kind.left_out)
    if isinstance(proposal.source, Decision):
        yield _("Scales and rules are the fund's own choices: others would give other limits.")
    yield from map(retold, study.notes[:MOST_NOTES])
    if (more := len(study.notes) - MOST_NOTES) > 0:
        yield _("Further notes on how the files were read: {count}.").format(count=more)


def _settings(study: Study, searched: Collection[str]) -> Iterator[list[str]]:
    """Without the levers that were `searched`: the limits' notes give the target's own."""
    model, document = study.settings.model, study.settings.model_dump(mode="json")
    root = keys_of(model)
    listed = (*(_VIEWS + _PARAMETERS if study.settings.SIMULATED else ()), *study.kind.key_settings)
    generators = {_at(document, key.split(".")) for key in listed if key.endswith(".generator")}
    # Imported scenarios, and Ahlgrim's own parameters, take no notice of the market views.
    deaf = {"imported", "ahlgrim"} if study.settings.markets.ahlgrim.parameters else {"imported"}
    unused = _VIEWS * (generators <= deaf) + _PARAMETERS * ("ahlgrim" not in generators)
    for dotted in listed:
        path = dotted.split(".")
        key, value = root.at(path), _at(document, path)
        if key and value is not None and dotted not in unused and path[-1] not in searched:
            named = wording.place(root, path, {}).split(wording.SEPARATOR)
            shown = str(value) if dotted == "solvency.regime" else wording.shown(key, value)
            yield [wording.SEPARATOR.join(named[-2:]), shown]


def _at(document: Any, path: list[str]) -> Any:
    for part in path:
        document = document.get(part) if isinstance(document, dict) else None
    return document


def _scales(decision: Decision) -> Block | None:
    rows = []
    for name, scale in decision.scales.items():
        indicator = decision.indicators[name]
        levels = map(indicator.text, decision.levels(name))
        rows.append([indicator.title, *levels, formatting.number(scale.span[1], 1, trim=True)])
    header = [_("Indicator"), _("Worst level"), _("Best level"), _("Most points")]
    return table(_("How indicators become points"), header, rows)
