"""What a calibration found, topic by topic, and the choice of what to adopt."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _
from alm_engine.common.sentences import retold
from alm_engine.scenarios.calibration.results import Calibration, CalibrationFit, Parameter
from alm_engine.study import Study
from alm_engine.study.drafts import Draft
from alm_engine.study.terms.markets import COPULAS, EQUITY_MODELS
from pages._ui import alert, card, scrolling, table
from pages.scenarios.ids import ScenariosId

KEEP = "keep"
CLEAR_LEAD = 2  # in Akaike's criterion
TOPICS = {
    "rates": N_("Ten-year yield"),
    "equity": N_("Equity"),
    "property": N_("Property"),
    "inflation": N_("Inflation"),
    "copula": N_("Dependence of rates and equity"),
    "property_tie": N_("Dependence of rates and property"),
    "ahlgrim": N_("Ahlgrim's model"),
    "swaptions": N_("Hull-White rates"),
    "options": N_("Implied volatility of equity"),
}
_FINDINGS = {  # {0} is the first parameter, {1} the second
    "rates": N_("The ten-year yield tends to {0}, with a long-run deviation of {1}"),
    "equity": N_("Equity returned {0} a year, with a volatility of {1}"),
    "property": N_("Property returned {0} a year, with a volatility of {1}"),
    "inflation": N_("Inflation tends to {0} a year"),
    "copula": N_("Rates and equity have a Kendall's tau of {0}"),
    "property_tie": N_("Rates and property have a Kendall's tau of {0}"),
    "ahlgrim": N_("In Ahlgrim's model, inflation tends to {0}"),
    "swaptions": N_("Swaptions imply a short-rate volatility of {0}"),
    "options": N_("Options imply an equity volatility of {0}"),
}
_STEPS = {1: N_("monthly"), 3: N_("quarterly"), 6: N_("half-yearly"), 12: N_("yearly")}


def results(found: Calibration, study: Study) -> list[Any]:
    """A card for each topic that was fitted, and the button that adopts those chosen."""
    draft, told = Draft.of(study), _("{topic} was not fitted. {cause}")
    skipped = [
        told.format(topic=_(TOPICS[k]), cause=retold(why)) for k, why in found.skipped.items()
    ]
    notes = html.P([html.Span(each) for each in skipped], className="note scenarios-lines")
    if not found.fits:
        return [alert("\n".join(skipped), "error")]
    advice = _(
        "History is no forecast: compare each figure and its standard error with the study's. "
        "Adopting saves a new version, and its results are computed again."
    )
    adopt = dmc.Button(_("Adopt the chosen fits"), id=ScenariosId.ADOPT.of("all"))
    cards = [_topic(fits, draft, _idle(topic, study)) for topic, fits in found.topics.items()]
    return [alert(advice, "info", adopt), html.Div(cards, className="scenarios-fits"), notes]


def _idle(topic: str, study: Study) -> bool:
    """Whether none of the study's generators would read it."""
    settings = study.settings
    used = {getattr(settings, name).generator for name in settings.SIMULATED}
    if topic in ("swaptions", "options", "ahlgrim"):
        return ("ahlgrim" if topic == "ahlgrim" else "hull_white") not in used
    ahlgrim_too = (
        topic not in ("copula", "property_tie") and not settings.markets.ahlgrim.parameters
    )
    return not used - {"imported", "hull_white", None if ahlgrim_too else "ahlgrim"}


def _model(fit: CalibrationFit) -> str:
    names = {"equity": EQUITY_MODELS, "copula": COPULAS}.get(fit.topic)
    return _(names[fit.model]) if names else _("This fit")


def _shown(draft: Draft, key: str, value: float | None) -> str:
    described = draft.keys.at(["markets", *key.split(".")])
    if value is None or described is None:
        return formatting.MISSING
    if described.term.unit in ("percent", "points"):
        return formatting.percent(value, 2 if abs(value) < 0.1 else 1)
    shown = formatting.number(value, 1 if abs(value) >= 5 else 3)
    return _("{count} years").format(count=shown) if described.term.unit == "years" else shown


def _label(draft: Draft, key: str) -> str:
    path = ["markets", *key.split(".")]
    keys = [draft.keys.at(each) for each in (path[:-1], path)[len(path) < 4 :]]
    return " › ".join(_(each.term.label) for each in keys if each)


def _topic(fits: list[CalibrationFit], draft: Draft, idle: bool) -> html.Section:
    best = fits[0]
    leading = [_shown(draft, each.key, each.value) for each in best.parameters]
    parts = [html.P(_basis(best), className="note"), _parameters(best, draft)]
    if len(fits) > 1:
        parts += _ranking(fits, draft)
    elif best.backtest:
        parts.append(html.P([_("Back-test:"), " ", _backtest(best)], className="note"))
    if best.quotes:
        parts.append(_quotes(best))
    if best.topic == "ahlgrim":
        own = _(
            "Adopting also sets its correlations, and starts it from today's one-year and "
            "ten-year rates. This generator then ignores the view of markets."
        )
        parts.append(html.P(own, className="note"))
    if idle:
        unread = _("No generator of this study reads these figures.")
        advice = _("To use them, change the models on the Study page.")
        parts.append(alert(f"{unread} {advice}", "info"))
    if doubt := _doubt(best, draft):
        parts.append(alert(doubt, "warning"))
    choices = [(each.model, _model(each)) for each in fits] + [(KEEP, _("Keep the study's"))]
    chooser = dmc.RadioGroup(
        html.Div([dmc.Radio(label, value=value) for value, label in choices], className="row"),
        id=ScenariosId.CHOICE.of(best.topic),
        label=_("To adopt"),
        value=KEEP if doubt or idle else best.model,
    )
    return card(_(_FINDINGS[best.topic]).format(*leading), *parts, chooser)


def _doubt(fit: CalibrationFit, draft: Draft) -> str | None:
    """Why it is not offered for adoption, though the user may still choose it."""
    if fit.backtest is None:  # quotes are prices, not a sample
        return None
    if not fit.backtest.passed:
        return _("It fails its back-test, so the study's figures stay unless you choose it.")
    vague = [_label(draft, each.key) for each in fit.parameters if each.vague]
    told = _("Too uncertain: {parameters}. The study's figures stay unless you choose this fit.")
    return told.format(parameters=formatting.listing(vague)) if vague else None


def _basis(fit: CalibrationFit) -> str:
    if fit.months is None:
        gap = (sum((each[-1] - each[-2]) ** 2 for each in fit.quotes) / len(fit.quotes)) ** 0.5
        told = _("Quotes used: {count}. The model misses them by {gap}, typically.")
        return told.format(count=fit.observations, gap=formatting.percent(gap, 3))
    first, last, step = fit.months
    told = _("From {count} {step} observations, in the years {first} to {last}.")
    return told.format(
        count=fit.observations, step=_(_STEPS[step]), first=first // 12, last=last // 12
    )


def _parameters(fit: CalibrationFit, draft: Draft) -> html.Table:
    def row(each: Parameter) -> list[str]:
        error = _("not measurable") if each.error is None else _shown(draft, each.key, each.error)
        now = _shown(draft, each.key, draft.value("markets", *each.key.split(".")))
        return [_label(draft, each.key), now, _shown(draft, each.key, each.value), error]

    first = _model(fit) if fit.topic in ("equity", "copula") else _("Parameter")
    return table([first, _("Study"), _("Fitted"), _("Standard error")], map(row, fit.parameters))


def _backtest(fit: CalibrationFit, brief: bool = False) -> html.Span:
    assert fit.backtest is not None
    found, sound = fit.backtest, fit.backtest.passed
    told = _("{misses} of {trials} later observations fell outside its 90% band.")
    told = _("{misses} of {trials} outside") if brief else told
    text = ("✓ " if sound else "✗ ") + told.format(misses=found.misses, trials=found.trials)
    return html.Span(text, className="verdict-better" if sound else "verdict-worse")


def _ranking(fits: list[CalibrationFit], draft: Draft) -> list[Any]:
    behind = [(each.criterion or 0) - (fits[0].criterion or 0) for each in fits]
    rows = [
        [_model(each), formatting.number(gap, 1), _backtest(each, brief=True)]
        for each, gap in zip(fits, behind, strict=True)
    ]
    title = _("Best fit: {model}") if behind[1] >= CLEAR_LEAD else _("Best fit, narrowly: {model}")
    others = [html.Summary(_("Show the other models")), *(_parameters(f, draft) for f in fits[1:])]
    return [
        html.H3(title.format(model=_model(fits[0]))),
        table([_("Model"), _("Behind the best (AIC)"), _("Back-test of the 90% band")], rows),
        html.Details(others),
    ]


def _quotes(fit: CalibrationFit) -> html.Div:
    rows = [
        [" × ".join(formatting.number(each, 2, trim=True) for each in terms)]
        + [formatting.percent(each, 3 if len(terms) > 1 else 1) for each in (market, model)]
        for *terms, market, model in fit.quotes
    ]
    first = _("Expiry × tenor, years") if fit.topic == "swaptions" else _("Expiry, years")
    content = table([first, _("Market"), _("Model")], rows)
    return scrolling(content, _(TOPICS[fit.topic]), "scenarios-quotes")
