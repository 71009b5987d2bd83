"""The manual's program against the public interface runs as written."""

import re
from pathlib import Path

import pytest


def test_the_documented_program_runs(tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "interface.md").read_text("utf-8")
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    grid = names["grid"]
    assert grid.progress.state == "done"
    assert len(grid.estimates()["funding"].se) == len(grid.allocations.weights)
    assert grid.today()["funding"].value == pytest.approx(names["funding"].value, rel=1e-12)
