"""What editing a study needs to know about its kind of fund."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import pandas as pd

from alm_engine.common.i18n import N_
from alm_engine.fund.kinds import kind_named
from alm_engine.scoring import GridSettings
from alm_engine.study.drafts.balance import BookBalance, Funding, Remedy
from alm_engine.study.drafts.document import blank
from alm_engine.study.drafts.draft import Draft
from alm_engine.study.keys import KeyPath, keys_of
from alm_engine.study.settings import FORMAT_VERSION
from alm_engine.study.tables import Tables


@dataclass(frozen=True)
class TableNeed:
    """A kind of table that a fund reads. Its texts are untranslated."""

    label: str
    help: str
    several: bool = True  # whether its rows may come from several files
    total: str = ""  # the column whose sum an analyst reconciles


CURVE = TableNeed(
    N_("Yield curve"), N_("EIOPA's workbook, or maturities and their rates."), several=False
)
MORTALITY = TableNeed(N_("Mortality table"), N_("Survivors or death rates by age, for each sex."))
SCENARIOS = TableNeed(  # no guide lists it, since it is not dropped on the Study page
    N_("Imported scenarios"), N_("Import or remove a set on the Scenarios page, once saved.")
)


@dataclass(frozen=True)
class Threshold:
    """A setting that a pilot run proposes, from an indicator of today's allocation."""

    path: KeyPath
    indicator: str
    told: str  # untranslated, with {level}
    told_if_nil: str


@dataclass(frozen=True)
class ExpectedFlows:
    """What today's holdings will pay and the fund owe, with no trade. Rows are years from 1."""

    maturities: pd.DataFrame  # amounts by class of bonds
    flows: pd.DataFrame  # `assets` and `benefits`


class Guide(ABC):
    """Tells the Study page which tables and settings a kind of fund needs."""

    model: ClassVar[str]
    title: ClassVar[str]  # untranslated, like the summary
    summary: ClassVar[str]
    tables: ClassVar[Mapping[str, TableNeed]]
    scored: ClassVar[tuple[str, ...]]  # the indicators that a new study scores
    threshold: ClassVar[Threshold | None] = None
    dictated: ClassVar[tuple[str, ...]] = ()  # sections whose entries only its tables can add

    def blank(self) -> Draft:
        """Return a new draft with the defaults and no table."""
        document = {"format_version": FORMAT_VERSION, "model": self.model, "tables": {}}
        return Draft(document | blank(keys_of(self.model)), Tables({}))

    @abstractmethod
    def missing(self, draft: Draft) -> list[str]:
        """Return the kinds of table that the draft still needs."""

    def unused(self, draft: Draft) -> list[str]:
        """The kinds of table that its other tables rule out."""
        return []

    @abstractmethod
    def fitted(self, draft: Draft) -> Draft:
        """Return the draft with the settings that its tables call for, after they changed."""

    @abstractmethod
    def idle(self, draft: Draft) -> Iterator[KeyPath]:
        """Yield the keys that the draft has no use for as it stands."""

    @abstractmethod
    def new_class(self, kind: str, old: Mapping[str, Any]) -> dict[str, Any]:
        """The settings of a class of this kind, keeping from `old` what any kind has."""

    @abstractmethod
    def holdings(self, draft: Draft) -> dict[str, float]:
        """Market values by class, in any unit, as far as they are known."""

    @abstractmethod
    def outlook(self, draft: Draft) -> ExpectedFlows:
        """Return the expected cash flows, or raise InputError. The books need not balance."""

    def nearest_kind(self, kind: str) -> str:
        """Return this fund's kind of class nearest to one that `likely_kind` gave."""
        return kind

    def own_grid(self, draft: Draft) -> GridSettings | None:
        """The grid that its tables call for, if they do."""
        return None

    def book_balance(self, draft: Draft) -> BookBalance | None:
        """Return the balance sheet at book value, if there is one and both sides have a table."""
        return None

    def with_gap_closed(self, draft: Draft, remedy: Remedy) -> Draft:
        """The draft once one of that balance sheet's remedies is applied."""
        return draft

    def funding(self, draft: Draft) -> Funding | None:
        """Return the assets against the liability, if so measured. The fund must build."""
        return None


def guide_for(model: str) -> Guide:
    """Return the guide of this kind of fund."""
    return kind_named(model).guide
