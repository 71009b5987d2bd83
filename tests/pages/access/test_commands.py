import os

import pytest
from typer.testing import CliRunner

from app import main
from pages._access.users import Users
from tests.pages.access.support import NAMES, PASSWORD


@pytest.fixture
def alm(tmp_path, monkeypatch):
    monkeypatch.setenv("ALM_HOME", str(tmp_path))
    return lambda *words, typed=PASSWORD: CliRunner().invoke(main, words, input=f"{typed}\n")


def test_from_adding_a_user_to_removing_them(alm, tmp_path):
    assert "sign in" in alm("user", "add", "Trésorier").stdout
    assert alm("user", "list").stdout == "viewer\tTrésorier\n"
    alm("user", "role", "trésorier", "analyst")
    alm("user", "passwd", "Trésorier", typed="un été à soi, enfin")
    users = Users(tmp_path)
    assert users.sign_in("Trésorier", PASSWORD) is None
    # The same accents, as another keyboard composes them.
    token = users.sign_in("Tre\u0301sorier", "un e\u0301te\u0301 à soi, enfin")
    assert users.signed_in(token).role == "analyst"
    assert os.name == "nt" or (tmp_path / "users.sqlite").stat().st_mode & 0o077 == 0
    alm("user", "remove", "Trésorier")
    assert alm("user", "list").stdout == ""


@pytest.mark.parametrize(
    ("words", "typed", "told"),
    [
        (["add", "new"], "short", "12 to 256"),
        (["add", " "], PASSWORD, "printable"),
        (["add", "a\nb"], PASSWORD, "printable"),
        (["add", "BOARD member"], PASSWORD, "already"),
        (["add", "new", "--role", "owner"], PASSWORD, "viewer"),
        (["passwd", "Board member"], "", "12 to 256"),
        (["remove", "Bord member"], "", "Board member"),
        (["role", "nobody", "analyst"], "", "no user 'nobody'"),
    ],
)
def test_bad_input_changes_nothing(alm, users, words, typed, told):
    before, result = users.all(), alm("user", *words, typed=typed)
    assert result.exit_code == 2
    assert told in result.stderr
    assert users.all() == before
    assert all(users.sign_in(name, PASSWORD) for name in NAMES.values())


def test_another_address_is_refused_without_users(alm):
    result = alm("serve", "--host", "127.0.0.2", "--port", "0", "--no-browser")
    assert result.exit_code == 2
    assert "alm user add" in result.stderr
