"""What the page's buttons ask of the shared optimiser, and the files that they give."""

import base64
import binascii
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from alm_engine.common.i18n import _
from alm_engine.common.sentences import joined
from alm_engine.errors import InputError
from alm_engine.fund import indicator_name
from alm_engine.optimiser import SteeringLog, criteria_of, known_part
from alm_engine.optimiser.settings import MOST_CRITERIA
from alm_engine.reports import front_csv
from alm_engine.study import PRESETS, Study
from pages._adoption import Offer, exported
from pages._shell import View
from pages._ui.shocks import shock_from, shock_name
from pages.optimiser.history import changes
from pages.optimiser.room import SearchRoom
from pages.optimiser.trust import to_export
from workers.adopting import front_proposal, search_record
from workers.search_steps import shocks_used

LARGEST_LOG_MEGABYTES = 10


def run(room: SearchRoom, command: str) -> None:
    """Obey `command`, which the button showed when pressed; someone may have acted since."""
    job = room.job
    if command == "pause":
        job.pause()
    elif command == "cancel":
        job.cancel()
    elif job.started:
        job.resume()
    else:
        restart(room)


def restart(room: SearchRoom) -> None:
    """Begin a new search with the present settings."""
    room.job.start(room.job.settings, room.study)


def step(room: SearchRoom) -> None:
    """Make one generation, or only the first population if the search has not started."""
    if room.job.started:
        room.job.step()
    else:
        restart(room)
        room.job.pause()


def undo_last(room: SearchRoom) -> None:
    """Undo the last steering step, even one that the search has not made yet."""
    search = room.search()
    made = room.job.settings == search.settings
    room.job.undo(max(len(search.log.steps) - 1 - made, 0))


def aim(room: SearchRoom, clicked: Any) -> None:
    """Work the limits out again, around the selected allocation."""
    scene = room.scene(clicked)
    if scene is None or scene.confirmed is None or scene.inspected_row is None:
        raise InputError(_("The search has moved on. Choose 'Propose limits' again."))
    room.job.finish(target=scene.inspected_row)


def add_shock(
    room: SearchRoom, preset: str, typed: Mapping[str, Any], indicator: str | None
) -> View:
    """The browser's view with the shock, which becomes a criterion if `indicator` is given."""
    shock = PRESETS[preset] if preset in PRESETS else shock_from(typed)
    known = room.study.settings.shocks
    same = (name for name, each in known.items() if each == shock)
    name = next(same, None) or shock_name(preset if preset in PRESETS else shock.label, known)
    view = room.view.changed(shocks=room.view.study.settings.shocks | {name: shock})
    if indicator:
        room, settings = SearchRoom(room.jobs, view), room.job.settings
        criteria = [*criteria_of(settings, room.fund), indicator_name(indicator, name)]
        if len(criteria := list(dict.fromkeys(criteria))) > MOST_CRITERIA:
            message = _("There are already {most} criteria. Remove one, or choose no indicator.")
            raise InputError(message.format(most=MOST_CRITERIA))
        room.steer(settings.changed(criteria=criteria))
    return view


def with_settings(room: SearchRoom) -> tuple[Study, str]:
    """The saved study with the search's settings and their shocks, and a comment on the change."""
    saved, settings, fund = room.view.saved, room.job.settings, room.fund
    before = saved.study.settings
    shocks = before.shocks | shocks_used(room.job.study, [settings])
    comment = joined("; ", list(changes(known_part(before.optimiser, fund), settings, fund)))
    return saved.study.changed(optimiser=settings, shocks=shocks), comment


def replay(room: SearchRoom, upload: str, file_name: str) -> None:
    """Replay the steering log in `upload`, a data URL as the browser sends it."""
    if len(upload) * 3 / 4 > LARGEST_LOG_MEGABYTES * 1e6:
        message = _("{file}: a steering log has at most {most} MB.")
        raise InputError(message.format(file=file_name, most=LARGEST_LOG_MEGABYTES))
    try:
        content = base64.b64decode(upload.partition(",")[2])
    except binascii.Error:
        content = b""
    room.job.replay(SteeringLog.from_json(content, file_name), room.study)


def log_file(room: SearchRoom) -> tuple[bytes, str]:
    """The content and name of the steering log's file."""
    return room.search().log.to_json().encode(), "steering.json"


def front_file(room: SearchRoom) -> tuple[bytes, str]:
    """The content and name of the front's CSV file."""
    table, _limits = to_export(room.outcome(), room.fund, "whole")
    return front_csv(table, room.provenance), "front.csv"


def limits_export(room: SearchRoom, suffix: str, width: str) -> tuple[bytes, str]:
    """The content and name of the file of the front's limits."""
    return exported(suffix, front_proposal(room.job.study, room.outcome(), width == "tighter"))


def offer(room: SearchRoom, width: str) -> Offer:
    """The front's limits, in the browser's study with the shocks that the search used."""
    outcome, tighter, own = room.outcome(), width == "tighter", room.view.study
    used = shocks_used(room.job.study, [step.settings for step in outcome.log.steps])
    study = own.changed(shocks=own.settings.shocks | used)
    proposal = front_proposal(room.job.study, outcome, tighter)
    return Offer(replace(proposal, study=study), search_record(outcome, tighter))
