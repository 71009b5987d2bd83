"""The kinds of fund that a study can describe."""

from collections.abc import Iterable
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any

from alm_engine.errors import InputError
from alm_engine.i18n import _
from alm_engine.schema import suggestion
from alm_engine.study.migration import upgraded
from alm_engine.study.settings import FORMAT_VERSION, StudySettings
from alm_engine.study.yaml_file import overridden


@dataclass(frozen=True)
class Model:
    """Each part is named, not imported, so that a command loads only what it runs."""

    settings: str  # a subclass of StudySettings
    fund: str  # a Fund, built from a Study
    example: str  # returns the text of the example's files, by name
    paths: str | None = None  # its Paths, built from a Study, if it has a projection to follow
    outlook: str | None = None  # its Outlook, built from a Study, if it has a solvency ratio
    returns: str | None = None  # its ClassReturns, built from a Study, if it has scenarios


MODELS = {
    "savings": Model(
        settings="alm_engine.savings.settings:SavingsSettings",
        fund="alm_engine.savings.fund:SavingsFund",
        example="alm_engine.study.examples.savings:files",
        paths="alm_engine.savings.paths:SavingsPaths",
        outlook="alm_engine.savings.orsa:SavingsOutlook",
        returns="alm_engine.savings.class_returns:SavingsReturns",
    ),
    "pension": Model(
        settings="alm_engine.pension.settings:PensionSettings",
        fund="alm_engine.pension.fund:PensionFund",
        example="alm_engine.study.examples.pension:files",
        paths="alm_engine.pension.paths:PensionPaths",
        returns="alm_engine.pension.class_returns:PensionReturns",
    ),
    "results": Model(
        settings="alm_engine.imported.settings:ResultsSettings",
        fund="alm_engine.imported.fund:ImportedFund",
        example="alm_engine.study.examples.results:files",
    ),
}


def model_named(name: Any, place: str) -> Model:
    if not isinstance(name, str) or name not in MODELS:
        message = _("{place}: there is no kind of fund called '{name}'. {hint}")
        raise InputError(message.format(place=place, name=name, hint=suggestion(str(name), MODELS)))
    return MODELS[name]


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
    model = model_named(changed["model"], f"{source}: model")
    settings: type[StudySettings] = resolve_name(model.settings)
    if version == 1:
        # An override is always a choice, so it comes after the correction.
        corrected = overridden(settings.format_1_corrected(document), changes)
        changed = upgraded({"model": "savings", **corrected}, settings)
    return settings.parse(changed, source)
