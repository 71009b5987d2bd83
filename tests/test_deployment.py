"""The Docker files. No container is started: their commands run as processes, on loopback."""

import os
import re
import shlex
import socket
import subprocess
import sys
import tomllib
from contextlib import ExitStack
from pathlib import Path

import pytest
import requests
import yaml

from tests.kit.renderer import Renderer
from tests.kit.waiting import until

ROOT = Path(__file__).parents[1]
COMPOSE = ROOT / "docker-compose.yml"
SECRETS = {"ALM_REDIS_PASSWORD": "0123456789abcdef"}
PASSWORD = "only for this test"


def services(environment):
    """With `${NAME:-default}` and `${NAME:?message}` filled in, as Compose does."""

    def value(match):
        name, kind, default = match.groups()
        return environment[name] if kind == "?" else environment.get(name, default)

    def filled(node):
        if isinstance(node, dict):
            return {key: filled(each) for key, each in node.items()}
        if isinstance(node, list):
            return list(map(filled, node))
        return re.sub(r"\$\{(\w+):([-?])(.*?)}", value, node) if isinstance(node, str) else node

    return filled(yaml.safe_load(COMPOSE.read_text()))["services"]


def instructions(name):
    text = (ROOT / "Dockerfile").read_text().replace("\\\n", "")
    return re.findall(rf"^{name} (.*)", text, re.MULTILINE)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Stack(ExitStack):
    """Only addresses and folders differ from the files. 127.0.0.2 stands for 'every address'."""

    def __init__(self, folder):
        super().__init__()
        self.folder, self.services = folder, services(SECRETS)
        web, self.redis = free_port(), free_port()
        host = "127.0.0.2" if sys.platform == "linux" else "127.0.0.1"
        self.address = f"http://{host}:{web}"
        self.swaps = {
            "127.0.0.1:8050": f"{host}:{web}",
            "0.0.0.0": host,
            "8050": str(web),
            "redis:6379": f"127.0.0.1:{self.redis}",
            "redis-cli": f"redis-cli -p {self.redis}",
        }

    def start(self, service, *more):
        command = self.services[service].get("command") or yaml.safe_load(instructions("CMD")[0])
        process = subprocess.Popen(**self._inside(service, [*command, *more]))
        self.enter_context(process)
        self.callback(process.kill)
        return process

    def run(self, service, command, typed=""):
        return subprocess.run(**self._inside(service, command), input=typed, text=True).returncode

    def healthy(self, service):
        kind, *command = self.services[service]["healthcheck"]["test"]
        return self.run(service, ["sh", "-c", *command] if kind == "CMD-SHELL" else command) == 0

    def _inside(self, service, command):
        def local(text):
            return re.sub("|".join(map(re.escape, self.swaps)), lambda m: self.swaps[m[0]], text)

        own = {name: local(text) for name, text in self.services[service]["environment"].items()}
        own["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        own["ALM_HOME"] = str(self.folder / service)
        words = list(map(local, command))
        return {"args": words, "env": os.environ | own, "cwd": self.folder}


def test_the_compose_file_follows_the_specification():
    check = ["-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE]
    subprocess.run([sys.executable, *check], check=True)


def test_little_is_exposed_and_no_secret_has_a_default():
    found = services(SECRETS)
    published = {name: each["ports"] for name, each in found.items() if "ports" in each}
    assert published == {"web": ["127.0.0.1:8050:8050"]}
    assert found["redis"]["user"] != "root"
    assert instructions("USER") == ["10001"]
    assert found["web"]["volumes"] == ["records:/data"]
    assert "ALM_HOME=/data" in instructions("ENV")[0]
    assert not {"volumes", "container_name"} & set(found["worker"])
    assert found["web"]["environment"]["ALM_PROXY_SECRET"] == ""
    with pytest.raises(KeyError, match="ALM_REDIS_PASSWORD"):
        services({})


def test_the_image_is_given_all_that_the_wheel_needs():
    copied = {source for line in instructions("COPY") for source in shlex.split(line)[:-1]}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    packaged = project["tool"]["hatch"]["build"]["targets"]["wheel"]["only-include"]
    assert copied == {*packaged, project["project"]["readme"], "pyproject.toml", "requirements.txt"}
    assert copied == set(re.findall("^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE))


def test_the_step_that_compiles_the_kernels_runs_and_leaves_nothing(tmp_path):
    assert Stack(tmp_path).run("worker", ["sh", "-c", instructions("RUN")[-1]]) == 0
    assert not list(tmp_path.iterdir())


def test_the_services_start_report_their_health_and_compute(tmp_path):
    with Stack(tmp_path) as stack, requests.Session() as session:
        assert not any(stack.healthy(service) for service in ("redis", "web"))
        stack.start("redis", "--bind", "127.0.0.1", "--port", str(stack.redis))
        until(lambda: stack.healthy("redis"))
        assert stack.run("web", ["sh", "-c", "redis-cli ping | grep -q NOAUTH"]) == 0
        assert not stack.healthy("worker")

        add = ["alm", "user", "add", "first", "--role", "analyst"]
        assert stack.run("web", add, PASSWORD) == 0
        web, worker = stack.start("web"), stack.start("worker")
        until(lambda: stack.healthy("web"))
        until(lambda: stack.healthy("worker"))

        session.trust_env = False
        assert session.get(f"{stack.address}/_dash-layout").status_code == 401
        session.post(f"{stack.address}/sign-in", {"name": "first", "password": PASSWORD})

        def send(path, body=None):
            answer = session.request("POST" if body else "GET", stack.address + path, json=body)
            return answer.json() if answer.content else None

        page = Renderer(send)
        page.open("/")
        page.open("/", page.props["shell-study"]["data"][1]["value"])  # the quicker example
        poll = page.listening("decision-poll-tick")
        until(lambda: "Hold " in str(page.call(poll)))

        for process in (web, worker):
            process.terminate()
        assert (web.wait(60), worker.wait(60)) == (0, 0)
