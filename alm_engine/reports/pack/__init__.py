"""The board pack: a PDF of about four pages, typeset by Typst with no browser and no network."""

from alm_engine.reports.pack.document import board_pack

__all__ = ["board_pack"]
