"""Adding and removing what is scored. Each function returns the view with that change."""

import re
from collections.abc import Iterable

import numpy as np

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.fund import indicator_name
from alm_engine.scoring import Decision, Scale, propose_scales
from alm_engine.scoring.settings import Bounds
from alm_engine.study import Shock
from pages._shell import View
from pages._ui.shocks import shock_name


def with_scale(view: View, name: str, scale: Scale) -> View:
    """The view with this indicator scored on this scale."""
    return view.changed(scores={**view.study.settings.scores, name: scale})


def with_scored(view: View, name: str) -> View:
    """The view with this indicator scored, on a scale that spans the grid."""
    if name in view.study.settings.scores:
        title = view.study.fund.indicators[name].title
        raise InputError(_("{indicator} is already scored.").format(indicator=title))
    return with_scale(view, name, Scale())


def without_scored(view: View, name: str) -> View:
    """The view without this score; the last one cannot be removed."""
    scores = {each: scale for each, scale in view.study.settings.scores.items() if each != name}
    if not scores:
        raise InputError(_("At least one indicator must be scored. Add another one first."))
    return view.changed(scores=scores)


def with_proposed(view: View, decision: Decision, names: Iterable[str]) -> View:
    """The view with round levels around the grid's values. Floors and curved shapes stay."""
    values = {name: decision.estimates[name].value for name in names}
    if any(np.isnan(each).any() for each in values.values()):
        raise InputError(_("Levels can be proposed once every allocation is projected."))
    scores = dict(view.study.settings.scores)
    for name, proposed in propose_scales(decision.indicators, values).items():
        old = scores[name]
        scores[name] = old.changed(
            worst=proposed.worst,
            best=proposed.best,
            min_points=old.span[0],
            max_points=old.span[1],
            shape="linear" if old.shape == "points" else old.shape,
            points=None,
        )
    return view.changed(scores=scores)


def with_bound(view: View, name: str, level: float | None) -> View:
    """The view with a hard bound on the indicator's bad side."""
    if level is None:
        raise InputError(_("Give the level that must be met."))
    accept = view.study.settings.accept
    side = "min" if view.study.fund.indicators[name].better == "higher" else "max"
    old = accept.require.get(name)
    bounds = Bounds.parse({**dict(old or ()), side: level})
    return view.changed(accept=accept.changed(require={**accept.require, name: bounds}))


def with_shock(view: View, shock: Shock, name: str | None = None) -> View:
    """The view with one more shock, whose label must be new."""
    shocks = view.study.settings.shocks
    if shock.label in [each.label for each in shocks.values()]:
        raise InputError(_("There is already a shock called {name}.").format(name=_(shock.label)))
    return view.changed(shocks={**shocks, shock_name(name or shock.label, shocks): shock})


def without_shock(view: View, name: str) -> View:
    """The view without this shock, nor the scores and bounds under it."""
    settings, suffix = view.study.settings, indicator_name("", name)
    if re.search(rf"{suffix}\b", settings.optimiser.model_dump_json()):
        raise InputError(_("The study's optimiser settings use this shock. Change them first."))
    scores = {key: scale for key, scale in settings.scores.items() if not key.endswith(suffix)}
    if not scores:
        raise InputError(_("Every score is under this shock. Score another indicator first."))
    require = {
        key: each for key, each in settings.accept.require.items() if not key.endswith(suffix)
    }
    return view.changed(
        shocks={key: shock for key, shock in settings.shocks.items() if key != name},
        scores=scores,
        accept=settings.accept.changed(require=require),
    )
