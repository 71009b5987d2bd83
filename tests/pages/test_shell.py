import json
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from alm_engine.common.version import __version__
from alm_engine.fund.kinds import KINDS
from alm_engine.records import Records
from app import main
from pages._shell import Services, View
from pages._shell.callbacks import CALLBACKS
from pages._shell.dashboard import create_dashboard
from pages._shell.studies import first_study
from tests.pages.studies import write_small_study
from workers import Jobs


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    records = Records(folder)
    first = first_study(records, write_small_study(folder))
    with Jobs.open() as jobs:
        yield create_dashboard(Services(records, jobs, first)), records.open(first), jobs


def call(app, output, **values):
    """Post what the browser would to the callback with this output; `values` are by id."""
    key, callback = next(item for item in app.callback_map.items() if output in item[0])

    def filled(source):
        if source["id"].startswith("{"):
            return [{**source, "value": "best"}] * 3
        value = values.get(source["id"].replace("-", "_"))
        is_attribute = value and source["property"].startswith("data-")
        return {**source, "value": value[source["property"]] if is_attribute else value}

    body = {
        "output": key,
        "outputs": [
            {"id": each.component_id, "property": each.component_property}
            for each in callback["output"]
        ],
        **{part: [filled(each) for each in callback[part]] for part in ("inputs", "state")},
        "changedPropIds": [],
    }
    return app.server.test_client().post("/_dash-update-component", json=body)


def test_a_poll_is_empty_until_something_changes(served):
    app, saved, jobs = served
    jobs.grid(saved.study).wait()
    view = View.of(saved)
    page = {"shell_view": view.to_data(), "decision_layer": "total", "grid_plane": "0"}
    first = call(app, "decision-title", **page).json
    assert first["response"]["decision-title"]["children"].startswith("Hold")
    page["decision_poll"] = first["sideUpdate"]["decision-poll"]
    assert call(app, "decision-title", **page).status_code == 204
    page["shell_view"] = view.changed(accept={"min_score": 1000}).to_data()
    changed = call(app, "decision-title", **page).json["response"]
    assert changed["decision-title"]["children"] == "No allocation meets every rule"
    assert changed["decision-export"]["disabled"]


@pytest.mark.parametrize("choices", ['{"scores": {"gone": {}}}', "not JSON"])
def test_choices_that_no_longer_fit_are_dropped_with_a_notice(served, choices):
    app, saved, _jobs = served
    route = {"path": "/", "study": None, "choices": {saved.id: choices}}
    answer = call(app, "shell-page", shell_route=route).json
    assert "were dropped" in json.dumps(answer["sideUpdate"])
    assert '"choices": "{}"' in json.dumps(answer["response"])


def test_health_and_host(served):
    client = served[0].server.test_client()
    assert client.get("/healthz").status_code == 200
    assert client.get("/", headers={"Host": "elsewhere.example"}).status_code == 400


def test_saving_and_commanding_are_declared_as_writes(served):
    writing = {each.function.__name__ for each in CALLBACKS if each.access == "write"}
    assert {"save", "cancel_or_resume", "extend_grid"} <= writing


def test_a_first_start_adds_each_example_once(tmp_path):
    records = Records(tmp_path)
    first = first_study(records, None)
    assert records.open(first).model == "savings"
    assert first_study(records, None) == first
    assert [each.model for each in records.studies()] == list(KINDS)


def test_a_study_file_gets_a_version_only_when_it_changes(tmp_path):
    records, file = Records(tmp_path), write_small_study(tmp_path)
    name = first_study(records, file)
    records.save(name, records.open(name).study.changed(seed=7), based_on=1, author="")
    assert first_study(records, file) == name
    assert records.open(name).study.settings.seed == 7

    original = file.read_text()
    for text, version in ((original.replace("seed: 1", "seed: 2"), 3), (original, 4)):
        file.write_text(text)
        assert first_study(records, file) == name
        assert records.open(name).version == version


def test_a_busy_port_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = CliRunner().invoke(main, ["serve", "--port", str(port), "--no-browser"])
    assert result.exit_code == 2
    assert f"Port {port} is in use" in result.stderr


def test_bad_input_exits_2_without_a_traceback(tmp_path):
    result = CliRunner().invoke(main, ["serve", str(tmp_path / "absent.yaml"), "--port", "0"])
    assert result.exit_code == 2
    assert "absent.yaml" in result.stderr
    assert "Traceback" not in result.output


def test_version():
    assert CliRunner().invoke(main, ["--version"]).stdout == f"ALM Cockpit {__version__}\n"


def test_the_command_imports_nothing_heavy():
    check = "import app, sys; print(*{'dash', 'numba', 'pandas', 'scipy'} & set(sys.modules))"
    loaded = subprocess.check_output([sys.executable, "-c", check], cwd=Path(__file__).parents[2])
    assert not loaded.split()
