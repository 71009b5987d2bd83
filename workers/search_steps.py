"""The steps of a search, and the shocks that they rest on."""

from collections.abc import Iterable, Mapping

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.optimiser import OptimiserSettings, Search, SteeringLog, criteria_of
from alm_engine.scoring import needed_indicators
from alm_engine.study import Shock, Study
from workers.keys import shocks_behind
from workers.steps import Step


def starting(study: Study, log: SteeringLog) -> Step:
    """Return the step that draws generation 0 under the log's first settings."""
    settings = log.steps[0].settings
    arguments = {"settings": settings.model_dump_json(), "seed": log.seed}
    return Step("start", study, _indicators(study, [settings]), arguments)


def moving(study: Study, search: Search, settings: OptimiserSettings | None) -> Step:
    """Return the step of one more generation or, with `settings`, of a change to them."""
    arguments = {"search": search.to_json(), "settings": settings and settings.model_dump_json()}
    return Step("move", study, _indicators(study, [settings or search.settings]), arguments)


def exported_indicators(study: Study, search: Search) -> tuple[str, ...]:
    """Return the indicators searched on, then those that the study scores or bounds."""
    scored = needed_indicators(study.settings.scores, study.settings.accept)
    return tuple(dict.fromkeys([*_indicators(study, [search.settings]), *scored]))


def shocks_used(study: Study, settings: Iterable[OptimiserSettings]) -> dict[str, Shock]:
    """Return the study's shocks that these settings' criteria and requirements name."""
    return shocks_behind(study, _indicators(study, settings))


def with_shocks(study: Study, brought: Mapping[str, Shock], used: Mapping[str, Shock]) -> Study:
    """The study with these shocks as well. Those already `used` must keep their moves."""
    for name in brought.keys() & used.keys():
        if brought[name].moves() != used[name].moves():
            message = _("The shock '{name}' has changed since this search began. Start again.")
            raise InputError(message.format(name=name))
    shocks = {**study.settings.shocks, **brought}
    return study if shocks == study.settings.shocks else study.changed(shocks=shocks)


def _indicators(study: Study, settings: Iterable[OptimiserSettings]) -> tuple[str, ...]:
    named = ([*criteria_of(each, study.fund), *each.requirements] for each in settings)
    return tuple(dict.fromkeys(name for names in named for name in names))
