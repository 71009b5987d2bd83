"""The warning that limits rest on noise, and saving a study with other scenarios."""

from collections.abc import Callable
from typing import Any

from dash import ALL, Input, html

from alm_engine.common import formatting
from alm_engine.common.i18n import _, ngettext
from alm_engine.review.precision.counts import MOST, scenarios_of, with_scenarios
from alm_engine.scoring.firmness import resting_on_noise
from alm_engine.study import Study
from pages._grid.ids import Shared
from pages._grid.job import decision_of, grid_job
from pages._shell import VIEW_STATE, View, clicked, notify, reload_page, writes
from pages._shell.actions import save_version
from pages._ui import alert, small_button

HALVING = 4  # times the scenarios


def noise_warning(view: View, offer: bool = True) -> Any:
    """The warning that limits rest on noise; None while the grid runs or if they are firm."""
    now = scenarios_of(view.study)
    if not now or grid_job(view).progress.state != "done":
        return None
    if not (doubtful := resting_on_noise(decision_of(view), view.study.settings.seed)):
        return None
    title = ngettext(
        "{count} limit rests on simulation noise.",
        "{count} limits rest on simulation noise.",
        len(doubtful),
    ).format(count=formatting.number(len(doubtful)))
    parts: list[Any] = [html.B(title), html.Ul([html.Li(each.warning) for each in doubtful])]
    if offer and (more := _more(view.study)) > now:
        label = _("Use {count} scenarios, not {now}").format(
            count=formatting.number(more), now=formatting.number(now)
        )
        parts.append(small_button(label, {"type": Shared.MORE_SCENARIOS, "from": now}))
    return alert(html.Div(parts, className="noise-warning"), "warning")


@writes(Input({"type": Shared.MORE_SCENARIOS, "from": ALL}, "n_clicks"), VIEW_STATE)
def add_scenarios(_clicks: list[int], view: View) -> None:
    """Save the study with enough scenarios to halve the noise."""
    clicked()
    save_with(view, lambda study: with_scenarios(study, _more(study)))


def save_with(view: View, change: Callable[[Study], Study]) -> None:
    """Save this change of scenarios as the next version. Unsaved choices stay unsaved."""
    saved = save_version(view, study := change(view.saved.study))
    reload_page()
    message = _("Saved as version {version}, with {count} scenarios.")
    notify(message.format(version=saved.version, count=formatting.number(scenarios_of(study))))


def _more(study: Study) -> int:
    return min(HALVING * scenarios_of(study), MOST)
