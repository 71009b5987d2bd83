"""The pages' common visual language. Nothing here declares a callback."""

from pages._ui.blocks import alert, card, empty_state, error_alert, heading, named, table
from pages._ui.controls import level_input, number_input, percent_input, small_button, unit_sign
from pages._ui.figures import Figure, figure, graph, plain
from pages._ui.indicators import indicator_tile, with_error
from pages._ui.limits import export_menu, limits_file, limits_table
from pages._ui.numbers import (
    PERCENT,
    PLAIN,
    SHARE,
    WHOLE,
    NumberRule,
    as_fraction,
    as_level,
    as_number,
    as_percent,
    as_typed,
)
from pages._ui.progress import progress_bar
from pages._ui.theme import Colour

__all__ = [
    "PERCENT",
    "PLAIN",
    "SHARE",
    "WHOLE",
    "Colour",
    "Figure",
    "NumberRule",
    "alert",
    "as_fraction",
    "as_level",
    "as_number",
    "as_percent",
    "as_typed",
    "card",
    "empty_state",
    "error_alert",
    "export_menu",
    "figure",
    "graph",
    "heading",
    "indicator_tile",
    "level_input",
    "limits_file",
    "limits_table",
    "named",
    "number_input",
    "percent_input",
    "plain",
    "progress_bar",
    "small_button",
    "table",
    "unit_sign",
    "with_error",
]
