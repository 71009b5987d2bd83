"""`alm read`: a file as the product understands it."""

from pathlib import Path
from typing import Annotated

import typer

from alm_engine.common.i18n import _
from alm_engine.errors import InputError

KINDS = "curve, mortality, assets, policies, lapses, cashflows, census, history or results."
MAPPINGS = ("units", "columns", "values", "where", "classes", "meanings", "exchange_rates")


def _option(metavar: str, description: str) -> typer.models.OptionInfo:
    return typer.Option(metavar=metavar, help=description, show_default=False)


def read(
    context: typer.Context,
    kind: Annotated[str, typer.Argument(help=KINDS)],
    file: Annotated[Path, typer.Argument(help="A CSV, TSV, xlsx, xls or ods file.")],
    sheet: Annotated[str | None, _option("NAME", "The sheet that holds the table.")] = None,
    block: Annotated[str | None, _option("N|*", "One of a sheet's tables, or all.")] = None,
    header_row: Annotated[int | None, _option("N", "The header's row; 0 if none.")] = None,
    encoding: Annotated[str | None, _option("NAME", "A text file's encoding.")] = None,
    decimal: Annotated[str | None, _option(".|,", "The decimal mark.")] = None,
    date_order: Annotated[str | None, _option("dmy|mdy", "Day or month first.")] = None,
    rates: Annotated[str | None, _option("percent|fraction", "The unit of bare rates.")] = None,
    units: Annotated[list[str] | None, _option("NAME=UNIT", "The same for one column.")] = None,
    scale: Annotated[float | None, _option("FACTOR", "Multiplies amounts.")] = None,
    columns: Annotated[list[str] | None, _option("NAME=HEADER", "Maps a column.")] = None,
    values: Annotated[list[str] | None, _option("CODE=MEANING", "Explains a code.")] = None,
    where: Annotated[list[str] | None, _option("HEADER=VALUE", "Keeps these rows.")] = None,
    valuation_date: Annotated[str | None, _option("YYYY-MM-DD", "Dates count from it.")] = None,
    country: Annotated[str | None, _option("NAME", "A country or a currency.")] = None,
    volatility_adjustment: Annotated[bool, typer.Option(help="For EIOPA's workbook.")] = False,
    sex: Annotated[str | None, _option("M|F", "Keeps or labels a mortality table.")] = None,
    asset_class: Annotated[str | None, _option("NAME", "For lines with no class.")] = None,
    classes: Annotated[list[str] | None, _option("OLD=NEW", "Renames a class.")] = None,
    portfolio: Annotated[str | None, _option("fund|shareholders", "For lines with none.")] = None,
    indicator: Annotated[str | None, _option("NAME", "What a matrix of results holds.")] = None,
    meanings: Annotated[list[str] | None, _option("TOPIC=ANSWER", "Says what is meant.")] = None,
    exchange_rates: Annotated[list[str] | None, _option("CODE=RATE", "A unit's worth.")] = None,
    as_written: Annotated[bool, typer.Option(help="Infers nothing from words or figures.")] = False,
) -> None:
    """Print a table as understood, as clean CSV; the assumptions made go to standard error."""
    from alm_engine.readers import ReadOptions, read_table

    # Each option is the field of `ReadOptions` with the same name.
    answers = {name: context.params[name] for name in ReadOptions.model_fields}
    answers |= {name: pairs_in(answers[name]) for name in MAPPINGS}
    given = {name: answer for name, answer in answers.items() if answer is not None}
    reading = read_table(kind, file, ReadOptions.parse(given))
    if renamed := [each for each in reading.sources if each.header != each.name]:
        pairs = ", ".join(f"{each.name} = '{each.header}'" for each in renamed)
        typer.echo(_("Columns read: {pairs}.").format(pairs=pairs), err=True)
    for note in reading.notes:
        typer.echo(note, err=True)
    # As bytes, so that the output is UTF-8 whatever the console's code page.
    typer.echo(reading.to_csv().encode("utf-8"), nl=False)


def pairs_in(settings: list[str] | None) -> dict[str, str]:
    """Parse the values of a repeated option, each name=value."""
    parts = [setting.partition("=") for setting in settings or ()]
    if faulty := [name for name, sign, __ in parts if not sign]:
        message = _("'{setting}' must have the form name=value.")
        raise InputError(message.format(setting=setting) for setting in faulty)
    return {name.strip(): value.strip() for name, __, value in parts}
