"""The kinds of fund. Outside its own package, a fund is known through its `FundKind` alone."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from alm_engine.common.i18n import _
from alm_engine.common.schema import suggestion
from alm_engine.errors import InputError
from alm_engine.fund.corrections import Correction
from alm_engine.fund.indicators import Indicator
from alm_engine.fund.protocol import Fund
from alm_engine.fund.terms import Term

if TYPE_CHECKING:
    from alm_engine.fund.offers import ClassReturns, Valuer
    from alm_engine.fund.outlook import Outlook
    from alm_engine.fund.paths import Paths
    from alm_engine.impairment.portfolio import LotPortfolio


@dataclass(frozen=True, kw_only=True)
class FundKind:
    """All that one kind of fund brings. Only the first three parts are needed.

    The study is a floor above this one, so its types are named in comments. Texts are untranslated.
    """

    name: str  # the study file's `model`
    settings: type[Any]  # a subclass of `StudySettings`
    build: Callable[[Any], Fund]  # from `FundInputs`

    example: Callable[[], Mapping[str, str]] | None = None  # the text of its files, by name
    guide: Any = None  # its `Guide`, if the Study page can edit it
    terms: Mapping[str, Term] = field(default_factory=dict)  # of its own settings
    indicators: Sequence[Indicator] = ()  # for recognising them in other models' results
    key_settings: Sequence[str] = ()  # dotted keys that the board pack lists
    left_out: Sequence[str] = ()  # what the pack says of the model's limits
    frontier_note: str = ""  # why a frontier of asset returns can mislead for it
    corrections: Sequence[Correction] = ()  # only ever append: a decision stores their number
    takes_shocks: bool = True
    chunk: int = 12  # allocations a step: enough to hide a call's fixed cost, few enough to watch

    # What only some funds offer, each built from a `Study`.
    paths: "Callable[[Any], Paths] | None" = None
    outlook: "Callable[[Any], Outlook] | None" = None
    returns: "Callable[[Any], ClassReturns] | None" = None
    valuer: "Callable[[Any], Valuer] | None" = None
    lots: "Callable[[Any, float], LotPortfolio] | None" = None  # at a correlation between them


KINDS: dict[str, FundKind | str] = {
    "savings": "alm_engine.savings.kind:KIND",
    "pension": "alm_engine.pension.kind:KIND",
    "results": "alm_engine.imported.kind:KIND",
}
"""The register. A kind may be given by its address, so that a command loads only what it runs."""


def kind_named(name: Any, place: str = "model") -> FundKind:
    """Return the kind of this name, or raise InputError, naming `place`."""
    if not isinstance(name, str) or name not in KINDS:
        message = _("{place}: there is no kind of fund called '{name}'. {hint}")
        raise InputError(message.format(place=place, name=name, hint=suggestion(str(name), KINDS)))
    entry = KINDS[name]
    return resolve_name(entry) if isinstance(entry, str) else entry


def all_kinds() -> list[FundKind]:
    """Return every kind, in the order of the register."""
    return [kind_named(name) for name in KINDS]
