"""The opening balance sheet at book value, and who owns which assets."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from alm_engine import formatting
from alm_engine.errors import InputError
from alm_engine.i18n import N_, _
from alm_engine.savings.settings import SavingsSettings

ROUNDING = 1e-6  # a gap up to this share of the assets is left to capital

LIABILITY_LABELS = {
    "reserves": N_("Policy reserves"),
    "profit_sharing_reserve": N_("Profit-sharing reserve"),
    "liquidity_provision": N_("Liquidity-risk provision"),
    "capitalisation_reserve": N_("Capitalisation reserve"),
    "capital": N_("Shareholders' capital"),
}
_AMOUNTS = ["market_value", "book_value", "nominal", "provision"]


@dataclass(frozen=True)
class Remedy:
    """One way to close a gap: the new capital, the cash to add, or a factor on a table."""

    kind: Literal["capital", "cash", "scale_assets", "scale_reserves"]
    value: float
    text: str


@dataclass(frozen=True)
class BookBalance:
    assets: Mapping[str, float]  # book value by class
    market: Mapping[str, float]  # market value by class
    liabilities: Mapping[str, float]  # keyed like LIABILITY_LABELS

    @property
    def gap(self) -> float:
        """Book assets less book liabilities."""
        return sum(self.assets.values()) - sum(self.liabilities.values())

    @property
    def balances(self) -> bool:
        return abs(self.gap) <= ROUNDING * sum(self.liabilities.values())

    @property
    def remedies(self) -> list[Remedy]:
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


def book_balance(settings: SavingsSettings, frames: Mapping[str, pd.DataFrame]) -> BookBalance:
    """Works on any study, balanced or not."""
    by_class = frames["assets"].groupby("class", sort=False)[["book_value", "market_value"]].sum()
    accounts = settings.accounts
    liabilities = {
        "reserves": float(frames["policies"]["reserve"].sum()),
        "profit_sharing_reserve": sum(accounts.profit_sharing_reserve),
        "liquidity_provision": accounts.liquidity_provision,
        "capitalisation_reserve": accounts.capitalisation_reserve,
        "capital": accounts.capital,
    }
    book, market = by_class["book_value"].to_dict(), by_class["market_value"].to_dict()
    return BookBalance(book, market, liabilities)


def split_portfolios(
    lines: pd.DataFrame, balance: BookBalance
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The fund's lines, which cover its liabilities exactly, and the shareholders'.

    Where one side's lines exceed its needs, the other gets the same slice of each of them.
    """
    owed = sum(balance.liabilities.values()) - balance.liabilities["capital"]
    own = (lines["portfolio"] == "shareholders").to_numpy()
    marked, others = lines["book_value"][~own].sum(), lines["book_value"][own].sum()
    if marked + others <= owed:
        raise InputError(_("accounts.capital: nothing is left of the assets for shareholders."))
    if marked >= owed:
        share = pd.Series(~own * owed / marked, lines.index)
    else:
        share = pd.Series(~own + own * (owed - marked) / others, lines.index)
    return _slice(lines, share), _slice(lines, 1 - share)


def _slice(lines: pd.DataFrame, share: pd.Series) -> pd.DataFrame:
    amounts = {name: lines[name].to_numpy() * share.to_numpy() for name in _AMOUNTS}
    return lines.assign(**amounts)[share.to_numpy() > 0]


def _amount(value: float) -> str:
    return formatting.number(value, 2, trim=True)


def _factor(value: float) -> str:
    return formatting.number(value, 7, trim=True)
