"""Which allocations are on screen, which one is in focus, and how each is marked."""

from dataclasses import dataclass
from typing import NamedTuple, Self

from dash import html
from dash.exceptions import PreventUpdate

from alm_engine.review.comparison import Candidate, Comparison
from pages._pins import Pin, pins_from_link
from pages._shell import View, services
from pages._ui.theme import SERIES, Colour
from workers.comparing import Comparing

TODAY = "0"  # in place of a pin's number


class Mark(NamedTuple):
    """An allocation's colour, with a shape for those who cannot tell colours apart."""

    colour: str
    symbol: str  # plotly's name for the glyph
    glyph: str

    def beside(self, label: str) -> html.Span:
        """The label, with this mark before it."""
        style = {"--glyph": f'"{self.glyph}"', "--colour": self.colour}
        return html.Span(label, className="marked", style=style)


MARKS = (
    Mark(Colour.INK, "diamond-open", "◇"),
    Mark(SERIES[0], "circle", "●"),
    Mark(SERIES[6], "square", "■"),
    Mark(SERIES[3], "star", "★"),
    Mark(SERIES[4], "cross", "✚"),
    Mark(SERIES[5], "x", "✖"),
)
"""Today's, then each pin's in turn."""


@dataclass(frozen=True)
class Shown:
    """A comparison, and which of its allocations is in focus."""

    comparison: Comparison
    place: int  # of the allocation in focus; today's is 0

    @classmethod
    def of(cls, view: View, pins: str, focus: str) -> Self:
        """The comparison so far, for the pins in a link's text and the number in focus."""
        numbers = [TODAY, *(str(pin.number) for pin in _pins(view, pins))]
        return cls(work(view, pins).result(), numbers.index(focus) if focus in numbers else 0)

    @property
    def focus(self) -> Candidate:
        """The allocation in focus."""
        return self.comparison.everyone[self.place]

    @property
    def marked(self) -> list[tuple[Candidate, Mark]]:
        """Each allocation with its mark, today's first."""
        return list(zip(self.comparison.everyone, MARKS, strict=False))


def work(view: View, pins: str) -> Comparing:
    """Start or join the jobs for today's allocation and these pins."""
    named = [(pin.label, pin.allocation(view.study.fund)) for pin in _pins(view, pins)]
    return Comparing(services().jobs, view.study, named)


def _pins(view: View, pins: str | None) -> list[Pin]:
    if pins is None:  # the browser has not said yet
        raise PreventUpdate
    return pins_from_link(pins, view.study.fund)
