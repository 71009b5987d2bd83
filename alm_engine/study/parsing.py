"""From the document in a study file to the settings of its kind of fund."""

from collections.abc import Iterable
from typing import Any

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.fund.kinds import kind_named
from alm_engine.study.migration import upgraded
from alm_engine.study.settings import FORMAT_VERSION, StudySettings
from alm_engine.study.yaml_file import overridden


def parse_settings(
    document: dict[str, Any], source: str, overrides: Iterable[str] = ()
) -> StudySettings:
    """Return a study file's settings in today's format, as the class that its `model` calls for.

    `overrides` are `dotted.key=value` texts.
    """
    changes = list(overrides)
    changed = {"model": "savings", **overridden(document, changes)}
    version = changed.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        message = _(
            "{file}: format_version is {found}, and this version of ALM Cockpit reads up to "
            "{known}. Upgrade ALM Cockpit to open it."
        )
        raise InputError(message.format(file=source, found=version, known=FORMAT_VERSION))
    settings: type[StudySettings] = kind_named(changed["model"], f"{source}: model").settings
    if version == 1:
        # An override is always a choice, so it comes after the correction.
        corrected = overridden(settings.format_1_corrected(document), changes)
        changed = upgraded({"model": "savings", **corrected}, settings)
    return settings.parse(changed, source)
