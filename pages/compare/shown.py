"""Which allocations are on screen, which one is in focus, and how each is marked."""

from dataclasses import dataclass
from typing import NamedTuple, Self

from dash import html

from alm_engine.review.comparison import Candidate, Comparison
from pages._pins import Pin, pins_from_link
from pages._shell import View, services
from pages._ui.theme import SERIES, Colour
from workers.comparing import Comparing

TODAY = "0"  # in place of a pin's number


class Mark(NamedTuple):
    """A shape as well as a colour, for those who cannot tell colours apart."""

    colour: str
    symbol: str  # plotly's name for the glyph
    glyph: str

    def beside(self, label: str) -> html.Span:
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
    comparison: Comparison
    place: int  # of the allocation in focus; today's is 0

    @classmethod
    def of(cls, view: View, pins: str, focus: str) -> Self:
        numbers = [TODAY, *(str(pin.number) for pin in _pins(view, pins))]
        return cls(work(view, pins).result(), numbers.index(focus) if focus in numbers else 0)

    @property
    def focus(self) -> Candidate:
        return self.comparison.everyone[self.place]

    @property
    def marked(self) -> list[tuple[Candidate, Mark]]:
        return list(zip(self.comparison.everyone, MARKS, strict=False))


def work(view: View, pins: str) -> Comparing:
    named = [(pin.label, pin.allocation(view.study.fund)) for pin in _pins(view, pins)]
    return Comparing(services().jobs, view.study, named)


def _pins(view: View, pins: str) -> list[Pin]:
    return pins_from_link(pins, view.study.fund)
