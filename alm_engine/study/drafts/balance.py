"""A draft's balance sheet, at book value or as a level of funding, with the ways to close a gap."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.errors import InputError

ROUNDING = 1e-6  # a gap up to this share of the assets is left to capital


@dataclass(frozen=True)
class Funding:
    """Assets at market value against the value of the benefits earned so far."""

    assets: float
    liability: float
    asset_duration: float
    liability_duration: float
    horizon: int  # years that the indicators look ahead
    contributions: float  # of year 1, where no file states them; else nil


@dataclass(frozen=True)
class Remedy:
    """One way to close a gap: the new capital, the cash to add, or a factor on a table."""

    kind: Literal["capital", "cash", "scale_assets", "scale_reserves"]
    value: float
    text: str


@dataclass(frozen=True)
class BookBalance:
    """Both sides of a balance sheet at book value, and the assets' market values."""

    assets: Mapping[str, float]  # book value by class
    market: Mapping[str, float]  # market value by class
    liabilities: Mapping[str, float]  # among them "reserves" and "capital"
    labels: Mapping[str, str]  # of the liabilities, untranslated

    @property
    def gap(self) -> float:
        """Book assets less book liabilities."""
        return sum(self.assets.values()) - sum(self.liabilities.values())

    @property
    def balances(self) -> bool:
        """Whether the two sides agree to within a millionth."""
        return abs(self.gap) <= ROUNDING * sum(self.liabilities.values())

    @property
    def remedies(self) -> list[Remedy]:
        """The ways to close the gap that lead to a positive amount; none if it balances."""
        if self.balances:
            return []
        assets, reserves = sum(self.assets.values()), self.liabilities["reserves"]
        offers: list[
            tuple[Literal["capital", "cash", "scale_assets", "scale_reserves"], float, str]
        ]
        offers = [
            ("capital", self.liabilities["capital"] + self.gap, _("Set the capital to {amount}.")),
            ("cash", -self.gap, _("Add {amount} of cash.")),
        ]
        if assets > 0:
            text = _("Multiply every asset line by {factor}.")
            offers.append(("scale_assets", 1 - self.gap / assets, text))
        if reserves > 0:
            text = _("Multiply every policy reserve by {factor}.")
            offers.append(("scale_reserves", 1 + self.gap / reserves, text))
        return [
            Remedy(kind, value, text.format(amount=_amount(value), factor=_factor(value)))
            for kind, value, text in offers
            if value > 0
        ]

    def require_balance(self) -> None:
        """Raise InputError, with the gap and its remedies, unless the two sides agree."""
        if self.balances:
            return
        message = _(
            "accounts: the balance sheet does not balance. Book assets are {assets} and "
            "liabilities {liabilities} ({parts}): a gap of {gap}. Any one of these closes it: "
            "{remedies}"
        )
        parts = (f"{name} {_amount(value)}" for name, value in self.liabilities.items() if value)
        raise InputError(
            message.format(
                assets=_amount(sum(self.assets.values())),
                liabilities=_amount(sum(self.liabilities.values())),
                parts=" + ".join(parts),
                gap=_amount(self.gap),
                remedies=" ".join(remedy.text for remedy in self.remedies),
            )
        )


def _amount(value: float) -> str:
    return formatting.number(value, 2, trim=True)


def _factor(value: float) -> str:
    return formatting.number(value, 7, trim=True)
