"""The answers to the questions that a file may raise."""

import datetime
from typing import Annotated, Literal

from pydantic import ConfigDict, Field, field_validator

from alm_engine.common.i18n import _
from alm_engine.common.schema import Section, suggestion
from alm_engine.readers.vocabulary import TOPICS

Unit = Literal[
    "fraction", "percent", "per_mille", "basis_points", "per_10000", "per_100000", "per_million"
]


class ReadOptions(Section):
    """How to read one file. A file that needs an option is refused with a message naming it."""

    # Sheets, headers and cell values are often bare numbers, which YAML does not quote.
    model_config = ConfigDict(coerce_numbers_to_str=True)

    sheet: str | None = None
    """`*` reads all the sheets of a table whose lines add up."""
    block: str | None = None
    """Which of a sheet's tables, one below the other: 1 for the first, or `*` for all."""
    header_row: int | None = Field(default=None, ge=0)
    """The header's row, if it is not found unaided; 0 if there is none."""
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    rates: Unit | None = None
    """The unit of every rate that neither its cell nor its header marks."""
    units: dict[str, Unit] = Field(default_factory=dict)
    """The same for single columns, by clean name."""
    scale: float | None = Field(default=None, gt=0, le=1e12)
    """Multiplies amounts: 1000 for a file in thousands."""
    columns: dict[str, str] = Field(default_factory=dict)
    """Clean name to the file's header. An empty header leaves the column unread."""
    values: dict[str, str] = Field(default_factory=dict)
    """The file's codes for a sex, a status, a portfolio or a type of issuer, to the clean ones."""
    where: dict[str, str] = Field(default_factory=dict)
    """Keep only the rows that hold these values under these headers."""
    valuation_date: datetime.date | None = None
    country: str | None = None
    """The country or currency of a curve, or the country of a panel of series."""
    volatility_adjustment: bool = False
    sex: Literal["M", "F"] | None = None
    """Keep this sex of a mortality table, or label a table that names none."""
    asset_class: str | None = None
    """The class of the asset lines that name none."""
    classes: dict[str, str] = Field(default_factory=dict)
    """The file's class names to the study's."""
    indicator: str | None = None
    """What a matrix of results holds, or a column of results headed 'score'."""
    portfolio: Literal["fund", "shareholders"] = "fund"
    """The portfolio of the asset lines that name none."""
    meanings: dict[str, str] = Field(default_factory=dict)
    """What the file means, by topic or by column and topic: `rate_period: month`."""
    exchange_rates: dict[str, Annotated[float, Field(gt=0, le=1e9)]] = Field(default_factory=dict)
    """The worth of one unit of each currency, for amounts in local currency."""
    as_written: bool = False
    """Read as the first release did: infer nothing from words, formats or figures."""

    @field_validator("meanings")
    @classmethod
    def _known_topics(cls, meanings: dict[str, str]) -> dict[str, str]:
        for key, answer in meanings.items():
            if (topic := key.rpartition("_")[2]) not in TOPICS:
                cause = _("'{key}' does not end with a topic.").format(key=key)
                raise ValueError(f"{cause} {suggestion(topic, TOPICS)}")
            if answer not in TOPICS[topic].senses:
                cause = _("'{answer}' is no answer to '{key}'.").format(answer=answer, key=key)
                raise ValueError(f"{cause} {suggestion(answer, TOPICS[topic].senses)}")
        return meanings
