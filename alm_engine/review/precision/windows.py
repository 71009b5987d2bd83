"""A study's shortcut: its plan, and the windows of scenarios that the plan projects."""

from dataclasses import replace

from alm_engine.review.precision.counts import counts_of, with_counts
from alm_engine.scenarios import BATCH
from alm_engine.scoring.grid import Grid
from alm_engine.shortcuts.precision.plans import FEWEST_IN_WINDOW, ShortcutPlan, plan_for
from alm_engine.study import Study


def plan_of(study: Study, grid: Grid) -> ShortcutPlan | None:
    """Return the plan of the study's shortcut, or None if it has none or would gain nothing."""
    counts, windows = counts_of(study), _window_counts(study)
    if study.settings.shortcut.method == "none" or not counts:
        return None
    fitting = min(counts[name] // windows[name] for name in counts)
    return plan_for(grid, study.settings.shortcut, fitting)


def window_of(study: Study, window: int | None) -> Study:
    """The same study on one window of its scenarios."""
    if window is None:
        return study
    counts = _window_counts(study)
    return replace(with_counts(study, counts), first_batch=window * max(counts.values()) // BATCH)


def _window_counts(study: Study) -> dict[str, int]:
    share = study.settings.shortcut.share
    return {
        name: max(int(count * share / BATCH + 1e-9) * BATCH, FEWEST_IN_WINDOW)
        for name, count in counts_of(study).items()
    }
