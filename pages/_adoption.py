"""What a board does with limits, from a zone or from a front: read the pack, and adopt them."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import dash_mantine_components as dmc
from dash import Input, Output, State, dcc, html, set_props

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.records import Adoption
from alm_engine.records.adoptions import LONGEST_NAME, LONGEST_REASON
from alm_engine.reports import register
from alm_engine.reports.pack import board_pack
from alm_engine.reports.proposal import Proposal
from alm_engine.study.tables import digest_of
from pages._shell import (
    VIEW_STATE,
    View,
    author,
    clicked,
    download,
    go_to,
    keep,
    notify,
    responds,
    services,
    writes,
)
from pages._shell.actions import faults_shown_in, save_version
from pages._ui import alert, dialog, limits_file, limits_table
from workers.adopting import motion_of
from workers.proposing import Proposing

REGISTER = "/in-force"
PATIENCE = 120  # seconds that an export waits for each computation


class Offer(NamedTuple):
    """A proposal that can be adopted, from a zone or from a front."""

    proposal: Proposal
    search: Mapping[str, Any] | None = None  # how to find a front again

    @property
    def stamp(self) -> str:
        """A digest of the study and the limits, to check that those adopted are those shown."""
        limits = [[c.min, c.target, c.max] for c in self.proposal.limits.classes.values()]
        return digest_of([self.proposal.study.digest, limits])


class BoardActions:
    """One page's two buttons, with its dialog. Each page needs ids of its own."""

    def __init__(self, page: str) -> None:
        self.pack, self.adopt = f"{page}-pack", f"{page}-adopt"
        parts = ("dialog", "summary", "seen", "who", "why", "fault", "confirm")
        self._id = {part: f"{self.adopt}-{part}" for part in parts}

    def pack_button(self, **props: Any) -> dmc.Button:
        """The button that downloads the board pack."""
        return dmc.Button(_("Board pack (PDF)"), id=self.pack, variant="default", **props)

    def adopt_button(self, **props: Any) -> html.Div:
        """The button that opens the adoption dialog, with that dialog."""
        id = self._id
        form = [
            html.Div(id=id["summary"], className="stack tight"),
            dmc.TextInput(
                id=id["who"],
                label=_("Decided by"),
                description=_("A person or a body, such as the investment committee."),
                value="",
                required=True,
                inputProps={"maxLength": LONGEST_NAME},
            ),
            dmc.Textarea(
                id=id["why"],
                label=_("Why"),
                description=_("The decision is kept for good: a later one can only replace it."),
                value="",
                required=True,
                autosize=True,
                minRows=2,
                inputProps={"maxLength": LONGEST_REASON},
            ),
            html.Div(id=id["fault"]),
            dmc.Button(_("Adopt"), id=id["confirm"]),
        ]
        content, title = html.Div(form, className="stack"), _("Adopt these limits")
        asking = dialog(id["dialog"], content, title=title, size="lg", centered=True)
        button = dmc.Button(_("Adopt…"), id=self.adopt, **props)
        return html.Div([button, asking, dcc.Store(id=id["seen"])])

    def serve(self, offer: Callable[..., Offer], *states: State) -> None:
        """Declares the callbacks. `offer` takes the view, then the values of `states`."""
        id = self._id
        typed = State(id["who"], "value"), State(id["why"], "value"), State(id["seen"], "data")

        @responds(*_pressing(self.pack, *states), **_busy(self.pack))
        def download_pack(_clicks: int, view: View, *values: Any) -> None:
            clicked()
            proposing = Proposing(services().jobs, offer(view, *values).proposal, with_today=True)
            download(board_pack(proposing.finished(PATIENCE), in_force(view)), _("board-pack.pdf"))

        @writes(*_pressing(self.adopt, *states), **_busy(self.adopt))
        def ask(_clicks: int, view: View, *values: Any) -> None:
            clicked()
            offered, last = offer(view, *values), in_force(view)
            seen = {"stamp": offered.stamp, "after": last.number if last else 0}
            set_props(id["summary"], {"children": _summary(view, offered.proposal, last)})
            set_props(id["seen"], {"data": seen})
            set_props(id["fault"], {"children": None})
            set_props(id["dialog"], {"opened": True})

        @writes(*_pressing(id["confirm"], *typed, *states), **_busy(id["confirm"]))
        def confirm(_clicks: int, view: View, who: str, why: str, seen: Any, *values: Any) -> None:
            clicked()
            with faults_shown_in(id["fault"]):
                _adopt(view, offer(view, *values), who or "", why or "", seen or {})


def exported(suffix: str, proposal: Proposal) -> tuple[bytes, str]:
    """A file of limits and its name. The workbook waits for the shocks and the trades."""
    if suffix == "xlsx":
        proposal = Proposing(services().jobs, proposal).finished(PATIENCE)
    return limits_file(suffix, proposal)


def in_force(view: View) -> Adoption | None:
    """The study's latest adoption, if it has one."""
    return services().records.adoptions.in_force(view.saved.id)


def _pressing(button: str, *states: State) -> tuple[Input | State, ...]:
    return Input(button, "n_clicks"), VIEW_STATE, *states


def _busy(button: str) -> dict[str, Any]:
    return {"running": [(Output(button, "loading"), True, False)]}


def _summary(view: View, proposal: Proposal, last: Adoption | None) -> list[Any]:
    parts = [
        limits_table(proposal.limits, drift=proposal.drift),
        *(alert(each, "warning") for each in proposal.drift.warnings),
        alert("\n".join(register.against_force(proposal.limits, last))),
    ]
    if any(each.estimated[0] for each in proposal.at_target.values()):
        parts.append(alert(_("The target's figures are estimated, not projected."), "warning"))
    if proposal.study.digest != view.saved.study.digest:
        parts.append(alert(_("Your unsaved choices will first be saved as a new version.")))
    return parts


def _adopt(view: View, offered: Offer, who: str, why: str, seen: Mapping[str, Any]) -> None:
    if offered.stamp != seen.get("stamp"):
        raise InputError(
            _("The limits have changed meanwhile. Close this, and look at them again.")
        )
    records, saved, study = services().records, view.saved, offered.proposal.study
    records.adoptions.check(saved.id, who, why, seen["after"])  # before any version is saved
    if study.digest != saved.study.digest:
        saved = save_version(view, study, _("Saved in order to adopt its limits."))
        keep(View.of(saved))
    motion = motion_of(offered.proposal, offered.search)
    adoption = records.adoptions.add(
        saved, motion, decided_by=who, reason=why, author=author(), after=seen["after"]
    )
    notify(_("Adopted as decision {number}.").format(number=adoption.number))
    go_to(REGISTER, saved.id)
