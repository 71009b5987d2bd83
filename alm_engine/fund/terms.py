"""How one key of a study is named, measured and explained."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

Unit: TypeAlias = Literal["", "percent", "points", "amount", "years", "per_year"]
"""`percent` and `points` (of percentage) are fractions in a study, and a hundredfold on screen."""


@dataclass(frozen=True)
class Term:
    """The label, help and unit of one key, untranslated."""

    label: str
    help: str
    unit: Unit = ""
    choices: Mapping[object, str] = field(default_factory=dict)  # a label for each allowed value
    entries: tuple[str, ...] = ()  # a label for each place of a list, or each row of a matrix
    each: str = ""  # names an item, with {name}, of a collection that users extend
    add: str = ""  # the button that extends it
