import threading

import pytest

from alm_engine.common.i18n import speaking
from alm_engine.errors import InputError
from pages._workbench import tasks
from pages._workbench.sheet import cell, number_in


def test_a_task_is_shared_until_nobody_asks_for_it(monkeypatch):
    monkeypatch.setattr(tasks, "PATIENCE_SECONDS", 0)
    started, go_on = threading.Event(), threading.Event()

    def work(report):
        report(0.5)
        started.set()
        go_on.wait(30)
        report(0.9)
        return "done"

    first = tasks.task("shared", work)
    assert started.wait(30)
    assert tasks.task("shared", work) is first
    assert (first.busy, first.share) == (True, 0.5)
    first.asked -= 60
    go_on.set()
    first.future.result(30)
    assert first.result is None
    second = tasks.task("shared", work)
    second.future.result(30)
    assert second.result == "done"


@pytest.mark.parametrize("language", ["en", "fr"])
def test_a_cell_reads_back_what_it_shows(language):
    with speaking(language):
        for value in (0.125, -1.25, 1250, 1_234_567.5):
            assert number_in({"x": cell(value, decimals=3)}, "x", "X") == value


def test_either_decimal_mark_will_do_and_text_will_not():
    assert [number_in({"x": text}, "x", "X", 100) for text in ("4,2", "4.2 %", "")] == [
        0.042,
        0.042,
        None,
    ]
    with pytest.raises(InputError, match="Shares, Price: 'a lot' is not a number"):
        number_in({"name": "Shares", "x": "a lot"}, "x", "Price")
