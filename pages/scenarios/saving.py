"""Saving a study whose scenarios have changed."""

from alm_engine.common.i18n import _
from alm_engine.review.scenario_uses import uses_of
from alm_engine.study import Study
from pages._shell import View, author, notify, reload_page, services


def save(view: View, study: Study, comment: str) -> None:
    """Only if each of its generators accepts the change. Unsaved choices stay unsaved."""
    for use in uses_of(study).values():
        use.paths(range(1), 1)
    saved = services().records.save(
        view.saved.id, study, based_on=view.saved.version, author=author(), comment=comment
    )
    reload_page()
    notify(_("Saved as version {version}.").format(version=saved.version))
