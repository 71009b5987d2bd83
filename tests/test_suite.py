"""The suite's own rules, tried on a small suite beside a copy of its conftest."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

SUITE = {
    "test_module.py": "import pytest\npytest.importorskip('no_such_library')",
    "test_kinds.py": """
import pytest
def test_plain(): pass
def test_files(real_data): pass
def test_library(): pytest.importorskip("no_such_library")
@pytest.mark.skipif(True, reason="elsewhere")
def test_marked(): pass
""",
}


@pytest.mark.slow
@pytest.mark.parametrize(("ci", "status"), [("true", 1), ("", 0)])
def test_a_skip_fails_in_ci_and_only_there(tmp_path, ci, status):
    shutil.copy(Path(__file__).with_name("conftest.py"), tmp_path)
    for name, text in SUITE.items():
        (tmp_path / name).write_text(text)
    settings = {"CI": ci, "ALM_TEST_DATA": "absent", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    options = ["--continue-on-collection-errors", "--junitxml=report.xml"]
    run = subprocess.run(
        [sys.executable, "-m", "pytest", *options],
        cwd=tmp_path,
        env=os.environ | settings,
        capture_output=True,
        text=True,
    )
    counts = ElementTree.parse(tmp_path / "report.xml").find("testsuite").attrib
    failed = int(counts["errors"]) + int(counts["failures"])
    assert (run.returncode, failed, int(counts["skipped"])) == (status, 4 * status, 4 - 4 * status)
    assert ("set ALM_TEST_DATA" in run.stdout) == bool(ci)
