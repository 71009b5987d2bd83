"""The opening balance sheet at book value, and who owns which assets."""

from collections.abc import Mapping

import pandas as pd

from alm_engine.common.i18n import N_, _
from alm_engine.errors import InputError
from alm_engine.savings.settings import SavingsSettings
from alm_engine.study.drafts.balance import BookBalance

LIABILITY_LABELS = {
    "reserves": N_("Policy reserves"),
    "profit_sharing_reserve": N_("Profit-sharing reserve"),
    "liquidity_provision": N_("Liquidity-risk provision"),
    "capitalisation_reserve": N_("Capitalisation reserve"),
    "capital": N_("Shareholders' capital"),
}
_AMOUNTS = ["market_value", "book_value", "nominal", "provision"]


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
    return BookBalance(book, market, liabilities, LIABILITY_LABELS)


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
