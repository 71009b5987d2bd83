"""`alm example`."""

from pathlib import Path
from typing import Annotated

import typer


def example(
    kind: Annotated[str, typer.Argument(help="savings, pension or results.")],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write it.")],
) -> None:
    """Write a fictional study and its tables, to run or to copy."""
    from alm_engine.study import write_example

    typer.echo(write_example(kind, folder))
