"""The `classes:` section of a savings study."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from alm_engine.common.i18n import _
from alm_engine.common.schema import Section, Share

BOND_KINDS = ("fixed_bond", "floating_bond", "index_linked_bond")

IssuerType = Literal["sovereign", "other_sovereign", "covered", "corporate"]
Rating = Annotated[int, Field(ge=0, le=6)]  # credit quality step, 0 for AAA


class Purchase(Section):
    """The bond that a class buys, at par."""

    maturity: int = Field(10, ge=1, le=50)
    issuer_type: IssuerType = "corporate"
    rating: Rating | None = None  # else the mix of ratings that the class holds
    spread: float = Field(0.007, ge=-0.02, le=0.2)  # over the risk-free curve


_BOND = {"dealing_cost": 0.0005}
_EQUITY = {"dealing_cost": 0.0015, "index": "equity", "exposure": 1.0, "liquid": True}
_UNLISTED = {**_EQUITY, "dealing_cost": 0.01, "liquid": False, "capital_charge": "type_2"}
_DEFAULTS: dict[str, dict[str, Any]] = {
    "cash": {},
    "fixed_bond": _BOND,
    "floating_bond": _BOND,
    "index_linked_bond": _BOND,
    "equity": {**_EQUITY, "capital_charge": "type_1"},
    "fund": {**_EQUITY, "exposure": 0.6, "income_yield": 0.0, "capital_charge": "type_2"},
    "private_equity": {**_UNLISTED, "exposure": 1.3},
    "private_debt": {
        **_UNLISTED,
        "exposure": 0.25,
        "income_yield": 0.04,
        "capital_charge": "spread",
    },
    "property": {
        **_UNLISTED,
        "index": "property",
        "depreciation": 0.01,
        "capital_charge": "property",
    },
}
_BOND_KEYS = {"purchase"}
_LOT_KEYS = {
    "index",
    "exposure",
    "income_yield",
    "depreciation",
    "liquid",
    "capital_charge",
    "duration",
}


def idle_keys(kind: str) -> set[str]:
    """Return the keys that a class of this kind has no use for."""
    if kind == "cash":
        return {"dealing_cost", *_BOND_KEYS, *_LOT_KEYS}
    return _LOT_KEYS if kind in BOND_KINDS else _BOND_KEYS


class ClassSettings(Section):
    """An asset class. Its `kind` gives the other keys their defaults."""

    kind: Literal[
        "cash",
        "fixed_bond",
        "floating_bond",
        "index_linked_bond",
        "equity",
        "fund",
        "private_equity",
        "private_debt",
        "property",
    ]
    label: str = Field("", max_length=60)
    dealing_cost: float = Field(0.0, ge=0, le=0.2)  # on each purchase and each sale

    purchase: Purchase = Purchase()

    index: Literal["equity", "property"] = "equity"
    exposure: float = Field(1.0, ge=0, le=2)  # to the index's return above cash
    income_yield: Share | None = None  # for purchases and lines that give none; else the index's
    depreciation: float = Field(0.0, ge=0, le=0.2)  # of book value, a year
    liquid: bool = False  # whether its gains can be realised at will
    capital_charge: Literal[
        "type_1",
        "type_2",
        "infrastructure",
        "infrastructure_corporate",
        "long_term",
        "property",
        "spread",
    ] = "type_2"
    duration: float = Field(4.0, ge=0, le=50)  # under the spread charge, as an unrated loan

    @model_validator(mode="before")
    @classmethod
    def _with_defaults(cls, given: Any) -> Any:
        if isinstance(given, dict) and isinstance(given.get("kind"), str):
            return {**_DEFAULTS.get(given["kind"], {}), **given}
        return given

    @model_validator(mode="after")
    def _no_idle_key(self) -> Self:
        fields, idle = type(self).model_fields, idle_keys(self.kind)
        if given := sorted(key for key in idle if getattr(self, key) != fields[key].default):
            message = _("a class of kind '{kind}' has no use for: {keys}.")
            raise ValueError(message.format(kind=self.kind, keys=", ".join(given)))
        return self

    @property
    def is_bond(self) -> bool:
        """Whether it is projected as a ladder of bonds."""
        return self.kind in BOND_KINDS

    @property
    def is_lots(self) -> bool:
        """Whether it is projected as lots that follow an index."""
        return not self.is_bond and self.kind != "cash"
