"""The likely kind of an asset class, from its name in French or English, or else its lines."""

import re

import pandas as pd

# The first match wins, so the narrower come first. Names are in lower case, without accents.
_WORDS = {
    "private_debt": r"private_(debt|credit)|dette_privee|loans?|prets?",
    "private_equity": r"private_equity|non_cote\w*|unlisted|infra\w*|capital_invest\w*|fcpr|pe",
    "property": r"propert\w+|immo\w*|real_estate|scpi|sci|opci",
    "index_linked_bond": r"index_linked|inflation|indexee?s?|linkers?|oat_?e?i",
    "floating_bond": r"floating|floaters?|variables?|frns?",
    "fund": r"funds?|opc(vm)?|ucits|sicav|fcp|etfs?",
    "equity": r"equit(y|ies)|actions?|shares?|stocks?",
    "cash": r"cash|treso\w*|monetaires?|money|liquidites?|deposits?|depots?",
    "fixed_bond": r"bonds?|oblig\w*|gilts?|govies|oats?|fixed|taux|credit",
}


def likely_kind(name: str, lines: pd.DataFrame | None = None) -> str:
    """Guess a class's kind from its name, corrected by whether its lines have maturities."""
    named = (kind for kind, words in _WORDS.items() if re.search(rf"(^|_)({words})(_|$)", name))
    kind = next(named, "fund")
    if lines is None:
        return kind
    dated = bool(lines["maturity"].notna().all() and lines["coupon"].notna().all())
    if kind == "fund" and dated:
        return "fixed_bond"
    # A fund of bonds has no maturity, and cannot be projected as a ladder.
    return "fund" if kind.endswith("_bond") and lines["maturity"].isna().all() else kind
