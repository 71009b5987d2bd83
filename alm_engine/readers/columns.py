"""How a kind of table and its columns are described."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, Self

from alm_engine.readers.words import header_key, word_set


@dataclass(frozen=True, eq=False)
class Column:
    """A clean column: its unit, its bounds and the headers that name it. Texts are English."""

    name: str
    unit: Literal["text", "choice", "amount", "number", "years", "rate", "date"]
    label: str
    help: str
    synonyms: str = ""
    """Other headers, separated by commas, the surest first."""
    example: str | float = ""
    required: bool = False
    bounds: tuple[float, float] = (-math.inf, math.inf)
    usual: float = 1.0
    """A bare rate above this one may be a percentage, so its unit is asked for."""
    choices: Mapping[str, str] = field(default_factory=dict)
    """Each value, with its other spellings separated by commas."""
    future: bool = False
    """Whether a date's year of two digits lies ahead."""
    pattern: str | None = None
    """Recognises a header that is a sentence, when no other fits."""
    also: str = ""
    """Headers that are tried last, in any order of their words, unless it is read as written."""
    topics: str = ""
    """The topics of the vocabulary whose words may stand in its header, separated by spaces."""

    def needed(self) -> Self:
        """The same column, with no blank allowed."""
        return replace(self, required=True)

    @property
    def summed(self) -> bool:
        """Whether its total means anything."""
        per_member = self.name in ("salary", "pension")
        return self.name in ("policies", "count") or (self.unit == "amount" and not per_member)

    @cached_property
    def keys(self) -> dict[str, int]:
        """The rank of each header that names this column."""
        words = [self.name, self.label, *filter(None, self.synonyms.split(","))]
        if self.unit == "years":
            units = ("years", "années", "ans", "months", "mois")
            words += [f"{word} {unit}" for word in words for unit in units]
        return {key: k for k, key in enumerate(dict.fromkeys(map(header_key, words)))}

    @cached_property
    def word_sets(self) -> dict[frozenset[str], int]:
        """The rank of each header as a set of words, for those that come in any order."""
        words = [self.name, self.label, *f"{self.synonyms},{self.also}".split(",")]
        return {each: k for k, each in enumerate(dict.fromkeys(map(word_set, words))) if each}


@dataclass(frozen=True)
class Kind:
    """A kind of table: its columns, and the function that reads it."""

    label: str
    help: str
    reader: str
    """The function that makes clean columns of a table, as `module:name` in this package."""
    columns: tuple[Column, ...]
    alternatives: tuple[Column, ...] = ()
    """Columns that a file may hold in place of a clean one, such as survivors for death rates."""
    open: bool = False
    """Whether the file's other columns are kept, under their own names."""
    examples: tuple[Column, ...] = ()
    """For the template of a kind that has no columns of its own."""
    evidence: tuple[Column, ...] = ()
    """Columns that serve to check or convert the others, such as exchange rates."""
    key: str = ""
    """The column that tells its rows apart, which a file may lay across the top."""

    @property
    def additive(self) -> bool:
        """Whether two tables of this kind add up to one."""
        return any(column.summed for column in self.columns)

    @cached_property
    def literal(self) -> Self:
        """The kind as it is known to a file that is read as written."""
        return replace(self, evidence=())

    @cached_property
    def by_name(self) -> dict[str, Column]:
        """Every column that a file may hold, alternatives and evidence included."""
        return {
            column.name: column for column in (*self.columns, *self.alternatives, *self.evidence)
        }

    def column(self, name: str) -> Column:
        """Return a column by name. In an open kind, an unknown one holds figures or weights."""
        if name in self.by_name or not self.open:
            return self.by_name[name]
        return Column(name, "rate" if name.startswith("w_") else "number", name, "")
