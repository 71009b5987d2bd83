"""Saving a study whose scenarios have changed."""

from alm_engine.review.scenario_uses import uses_of
from alm_engine.study import Study
from pages._shell import View, reload_page
from pages._shell.actions import notify_saved, save_version


def save(view: View, study: Study, comment: str) -> None:
    """Save the study, if each of its generators accepts the change. Unsaved choices stay so."""
    for use in uses_of(study).values():
        use.paths(range(1), 1)
    notify_saved(save_version(view, study, comment))
    reload_page()
