import pytest

from alm_engine.common.i18n import speaking
from alm_engine.errors import InputError
from pages._ui.sheet import cell, number_in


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
