"""Levels typed in points, such as 200, where the study means a fraction, 2."""

import re
from collections.abc import Iterator, Mapping

from alm_engine.common.i18n import _
from alm_engine.scoring.settings import Acceptance, Scale

# By the words of an indicator's name, the largest fraction that it can plausibly be.
_LARGEST = {
    r"(?:^|_)(?:ratio|solvency|solvabilite|funding|cover)": 20.0,
    r"(?:^|_)(?:return|rendement|yield|rate|taux|probability|ruin|chance|volatility)(?:_|$)": 1.0,
}


def scales_in_points(scores: Mapping[str, Scale]) -> Iterator[str]:
    """A sentence for each scale that no allocation can come near."""
    for name, scale in scores.items():
        yield from _doubt("scores", name, scale.levels or ())


def bounds_in_points(accept: Acceptance) -> Iterator[str]:
    """Yield a sentence for each hard bound that no allocation can come near."""
    for name, bounds in accept.require.items():
        yield from _doubt("accept.require", name, (bounds.min or 0, bounds.max or 0))


def _doubt(section: str, name: str, levels: tuple[float, ...]) -> Iterator[str]:
    plain, level = name.partition("@")[0], max(levels, key=abs, default=0)
    most = next((most for words, most in _LARGEST.items() if re.search(words, plain)), None)
    if most is not None and abs(level) > most:
        yield _(
            "{section}.{name}: {level} stands for {percent}%. "
            "Levels are fractions: {level}% is written {fraction}."
        ).format(
            section=section,
            name=name,
            level=f"{level:.10g}",
            percent=f"{100 * level:.10g}",
            fraction=f"{level / 100:.10g}",
        )
