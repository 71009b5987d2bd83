"""The page's commands and frames on a real job, without a browser."""

import base64
import csv
import io
import json
from dataclasses import replace

import pytest
from plotly.io.json import to_json_plotly

from alm_engine.errors import InputError
from alm_engine.records import Conflict, Records
from alm_engine.study import load_study, write_example
from pages._shell import Services, View, actions
from pages.optimiser import commands
from pages.optimiser.frame import FrameChoices, frame_of
from pages.optimiser.ids import OptimiserId
from pages.optimiser.points import point_at
from pages.optimiser.room import SearchRoom
from workers import Jobs


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    study = load_study(write_example("pension", tmp_path_factory.mktemp("example")))
    return study.changed(optimiser=study.settings.optimiser.changed(population=16))


@pytest.fixture
def room(study, tmp_path, monkeypatch):
    monkeypatch.setenv("ALM_HOME", str(tmp_path))
    with Jobs.open() as jobs:
        yield SearchRoom(jobs, View.of(Records(tmp_path).add(study, "")))


def generations(room, count):
    for _generation in range(count):
        commands.step(room)
        room.job.wait()


def words(room, part, **choices):
    return to_json_plotly(frame_of(room, FrameChoices(**choices), [])[part])


def uploaded(content):
    return "data:application/json;base64," + base64.b64encode(content).decode()


def test_a_second_press_on_start_does_not_lose_the_search(room):
    generations(room, 2)
    room.steer(room.job.settings.requiring("funding", minimum=0.9))
    commands.run(room, "start")
    commands.run(room, "pause")
    room.job.wait()
    assert len(room.search().log.steps) == 2


@pytest.mark.parametrize("before", [0, 1])
def test_a_shock_from_one_browser_can_be_steered_from_another(room, before):
    generations(room, before)
    typed = {"label": "Crash", "equity": -40}
    assert commands.add_shock(room, "own", typed, "funding").unsaved == ["shocks"]
    other = SearchRoom(room.jobs, room.view)
    assert "funding@crash" in words(other, OptimiserId.CONSTRAINTS)
    other.steer(other.job.settings.requiring("funding@crash", minimum=0.5))
    generations(other, 1)
    values = other.search().population.values
    assert (values["funding@crash"] < values["funding"]).all()


def test_saving_keeps_the_search_and_takes_only_its_settings_and_their_shocks(
    room, tmp_path, monkeypatch
):
    monkeypatch.setattr(actions, "services", lambda: Services(Records(tmp_path), room.jobs))
    monkeypatch.setattr(actions, "author", lambda: "Chair")
    generations(room, 1)
    assert frame_of(room, FrameChoices(), [])[OptimiserId.SAVE_SETTINGS]["disabled"]
    commands.add_shock(room, "own", {"label": "Crash", "equity": -40}, "funding")
    mine = SearchRoom(room.jobs, room.view.changed(accept={"top": 2}))
    mine.steer(mine.job.settings.requiring("funding", minimum=0.9))
    assert not frame_of(mine, FrameChoices(), [])[OptimiserId.SAVE_SETTINGS]["disabled"]

    saved = actions.save_version(mine.view, *commands.with_settings(mine))
    settings = saved.study.settings
    assert settings.optimiser.criteria == ("funding", "funding_var", "funding@crash")
    assert settings.optimiser.requirements["funding"].minimum == 0.9
    assert settings.shocks["crash"].equity == -0.4
    assert settings.accept == room.view.study.settings.accept
    assert saved.comment.endswith("; Expected funding at least 90%")
    assert SearchRoom(room.jobs, View.of(saved)).job is room.job
    with pytest.raises(Conflict):
        actions.save_version(room.view, *commands.with_settings(room))


def test_settings_that_name_a_removed_shock_are_left_out_with_a_word(room, study, tmp_path):
    stale = study.settings.optimiser.changed(criteria=["funding", "top_ups", "funding@gone"])
    room = SearchRoom(room.jobs, View.of(Records(tmp_path).add(study.changed(optimiser=stale), "")))
    assert "no indicator 'funding@gone'" in words(room, OptimiserId.PROBLEM)
    generations(room, 1)
    assert room.search().criteria == ("funding", "top_ups")


def test_a_search_without_any_bound_says_so(room):
    assert "0% to 100%" not in words(room, OptimiserId.IN_FORCE)
    room.steer(room.job.settings.changed(bounds={}))
    assert "0% to 100%" in words(room, OptimiserId.IN_FORCE)


def test_a_level_shows_and_can_be_undone_before_the_search_has_taken_it(room):
    generations(room, 1)
    room.steer(first := room.job.settings.requiring("funding", minimum=0.9))
    room.job.wait()
    room.job.settings = first.requiring("funding", minimum=0.98)  # as while a generation runs
    scene = room.scene()
    assert scene.feasible.tolist() == (scene.columns["funding"] >= 0.98).tolist()
    assert scene.feasible.sum() < room.search().feasible.sum()
    commands.undo_last(room)
    room.job.wait()
    assert room.search().settings == first


def test_a_downloaded_log_replays_to_the_same_front(room):
    generations(room, 3)
    room.steer(room.job.settings.requiring("funding", minimum=0.97))
    generations(room, 2)
    original, (content, name) = room.search(), commands.log_file(room)
    commands.undo_last(room)
    room.job.wait()
    assert room.search().settings.require == ()
    commands.replay(room, uploaded(content), name)
    room.job.wait()
    assert room.search() == original


@pytest.mark.parametrize(
    "content", [b"", b"\xff\xfe\x00", b"[]", b'{"seed": 1}', b" " * 10**7], ids=len
)
def test_a_file_that_is_no_log_changes_nothing(room, content):
    with pytest.raises(InputError, match=r"^notes\.json: "):
        commands.replay(room, uploaded(content), "notes.json")
    assert not room.job.started


def test_the_exported_limits_are_those_of_the_exported_front(room):
    room.steer(room.job.settings.changed(limits=["equity + property <= 30%"]))
    generations(room, 4)
    room.job.finish()
    room.job.wait()
    assert "had not converged" in words(room, OptimiserId.TRUST)
    commands.aim(room, point_at(room.scene().columns, 0))
    room.job.wait()

    front = list(csv.DictReader(io.StringIO(commands.front_file(room)[0].decode())))
    equity = [float(row["w_equity"]) for row in front]
    whole, tighter = (
        json.loads(commands.limits_export(room, "json", width)[0])["limits"]
        for width in ("whole", "tighter")
    )
    expected = {"min": min(equity), "target": equity[0], "max": max(equity)}
    assert whole["equity"] == pytest.approx(expected)
    assert whole["equity"]["max"] + whole["property"]["max"] > 0.3
    assert tighter["equity"]["max"] + tighter["property"]["max"] <= 0.3 + 1e-9
    assert "Choose 'Tighter'" in words(room, OptimiserId.LIMITS, width="whole")
    assert "Choose 'Tighter'" not in words(room, OptimiserId.LIMITS)

    generations(room, 1)
    with pytest.raises(InputError, match="has moved on"):
        commands.front_file(room)


@pytest.mark.parametrize("kind", ["pair", "space", "parallel"])
def test_six_criteria_and_every_gene_are_drawn(room, kind):
    criteria = [name for name, each in room.indicators.items() if not each.condition][:6]
    genes = {"index_linked_share": (0, 1), "rebalancing_period": (1, 5), "final_weights": {}}
    room.steer(room.job.settings.changed(criteria=criteria, genes=genes, population=8))
    generations(room, 1)
    frame = frame_of(room, FrameChoices(kind=kind), [])
    assert len(frame[OptimiserId.CONSTRAINTS]["children"]) == 6
    assert "Equity, at the end" in to_json_plotly(frame[OptimiserId.WEIGHTS])
    with pytest.raises(InputError, match="already 6 criteria"):
        commands.add_shock(room, "low_for_long", {}, "funding")


def test_a_front_lost_in_full_can_be_eased_back(room, monkeypatch):
    """Every rough estimate passes, and every full one misses."""
    in_full = type(room.fund).evaluate

    def flattering(fund, allocations, indicators, effort="full"):
        found = in_full(fund, allocations, indicators, effort)
        if effort == "full":
            return found
        rough = {k: replace(e, value=e.value + 1, rough=True) for k, e in found.estimates.items()}
        return replace(found, estimates=rough)

    monkeypatch.setattr(type(room.fund), "evaluate", flattering)
    room.steer(room.job.settings.requiring("funding", minimum=1.5))
    generations(room, 2)
    room.job.finish()
    room.job.wait()
    advice = words(room, OptimiserId.PROBLEM)
    assert "must be at least 150.0%" in advice
    assert "Ease to the nearest level" in advice
    room.job.ease()
    room.job.wait()
    assert f"reached is {100 * room.job.settings.requirements['funding'].minimum:.1f}%" in advice
    room.job.finish()
    room.job.wait()
    assert "Aim for" in words(room, OptimiserId.FINDING)
