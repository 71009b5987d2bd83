"""The product works from its wheel alone, away from the checkout."""

import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

from alm_engine.errors import InputError
from alm_engine.records.folder import in_use

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def alm(installed, folder, *arguments):
    """With -S no editable install is seen, so the libraries are named by their folders."""
    libraries = [path for path in sys.path if path.endswith("-packages")]
    paths = os.pathsep.join([str(installed), *libraries])
    command = [sys.executable, "-S", "-c", "from app import main; main()", *arguments]
    environment = {**os.environ, "PYTHONPATH": paths, "ALM_HOME": str(folder / "home")}
    return subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True)


def test_a_study_runs(installed, tmp_path):
    for arguments in ["example", "pension", "."], ["run", "study.yaml", "--out", "."]:
        with alm(installed, tmp_path, *arguments) as process:
            process.communicate()
        assert process.returncode == 0
    assert '"target"' in (tmp_path / "limits.json").read_text()


def test_the_dashboard_is_served_with_all_its_assets(installed, tmp_path):
    fetch = build_opener(ProxyHandler({})).open
    with alm(installed, tmp_path, "serve", "--port", "0", "--no-browser") as server:
        try:
            address = re.search(r"http://[\d.:]+", server.stdout.readline())[0]
            assert fetch(f"{address}/healthz").status == 200
            for asset in (ROOT / "assets").iterdir():
                assert fetch(f"{address}/assets/{asset.name}").read() == asset.read_bytes()
            with pytest.raises(InputError, match="in use"), in_use(tmp_path / "home", alone=True):
                pass  # as a restore would ask
        finally:
            server.terminate()
