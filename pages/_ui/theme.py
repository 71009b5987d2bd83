"""Colours and type. `assets/shell.css` names the same colours for what is not a chart."""

from enum import StrEnum


class Colour(StrEnum):
    """The charts' colours, by what they mark."""

    INK = "#16232e"
    MUTED = "#55626e"
    FAINT = "#a9b4bf"  # marks that are rejected, past or in the background
    BRAND = "#0b7285"
    DEEP = "#07434f"
    LIMIT = "#d9730d"  # limits and constraints
    LIMIT_TEXT = "#9a4a00"
    ESTIMATE = "#9775c9"  # marks figures estimated from other allocations
    TARGET = "#ffd43b"
    WHITE = "#ffffff"


SERIES = ("#0b7285", "#e69f00", "#56b4e9", "#7a4f9e", "#009e73", "#cc79a7", "#d55e00", "#55626e")
"""For categories; mostly Okabe and Ito's, which the colour-blind tell apart."""

FONT = "-apple-system, BlinkMacSystemFont, 'Segoe UI', Roboto, 'Liberation Sans', Arial, sans-serif"

_BRAND_SHADES = ["#e8f5f7", "#cfe9ee", "#a5d5de", "#76becb", "#4aa6b7", "#258da1"]

THEME = {
    "primaryColor": "brand",
    "colors": {"brand": [*_BRAND_SHADES, Colour.BRAND, "#095f6f", Colour.DEEP, "#05323b"]},
    "black": Colour.INK,
    "fontFamily": FONT,
    "defaultRadius": "md",
    "cursorType": "pointer",
    "respectReducedMotion": True,
    "components": {
        "Combobox": {"defaultProps": {"keepMounted": False}},  # hidden options slow every redraw
    },
}
