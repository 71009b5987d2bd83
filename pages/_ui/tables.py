"""What every AG Grid table shares."""

from alm_engine.common.i18n import _


def grid_words() -> dict[str, str]:
    """For `localeText`: the few phrases that a table shows, or says to a screen reader."""
    return {
        "noRowsToShow": _("No rows"),
        "loadingOoo": _("Working…"),
        "ariaInputEditor": _("Value"),
        "ariaRowSelect": _("Press Space to tick this row"),
        "ariaRowDeselect": _("Press Space to untick this row"),
        "ariaRowToggleSelection": _("Press Space to tick or untick this row"),
        "ariaToggleCellValue": _("Press Space to tick or untick this row"),
        "ariaSortableColumn": _("Press Enter to sort"),
        "ariaChecked": _("ticked"),
        "ariaUnchecked": _("not ticked"),
    }
