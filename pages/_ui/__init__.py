"""The pages' common visual language. Nothing here declares a callback."""

from pages._ui.blocks import alert, card, empty_state, error_alert, heading, named, scrolling, table
from pages._ui.controls import (
    dialog,
    level_input,
    number_input,
    options_of,
    percent_input,
    select,
    small_button,
    switch,
    unit_sign,
)
from pages._ui.figures import Figure, figure, graph, plain
from pages._ui.indicators import indicator_tile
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
