import sqlite3
import time
from contextlib import closing

import pytest
from flask import Flask

from alm_engine.errors import InputError
from pages._access.gate import guard, visitor
from pages._access.policy import Policy
from pages._access.throttle import Throttle
from pages._access.visitor import Role
from tests.pages.access.support import NAMES, PASSWORD, client_of, sign_in

VIEWER = NAMES[Role.VIEWER]
PROXY = {"ALM_PROXY_SECRET": "s" * 32, "ALM_ANALYST_GROUP": "alm"}
PUBLIC = {"ALM_PUBLIC_URL": "https://ALM.example.com:443/"}


@pytest.fixture
def start(tmp_path):
    """A server, on no socket, whose one page says who is asking."""

    def server_on(host="127.0.0.1", **environment):
        server = Flask(__name__)
        server.add_url_rule(
            "/", "who", lambda: f"{visitor().name}: {visitor().role}", methods=["GET", "POST"]
        )
        guard(server, Policy.of(host, tmp_path, environment))
        return server

    return server_on


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost", "::1"])
def test_by_default_nobody_signs_in(start, host):
    assert start(host).test_client().get("/").text.endswith(": analyst")


@pytest.mark.parametrize("host", ["0.0.0.0", "", "::", "127.0.0.2", "192.0.2.1", "alm.example.com"])
def test_any_other_address_needs_users_or_a_proxy(start, host, request):
    with pytest.raises(InputError, match="alm user add"):
        start(host)
    assert start(host, **PROXY).test_client().get("/").status_code == 401
    request.getfixturevalue("users")
    assert start(host).test_client().get("/").status_code == 401


@pytest.mark.parametrize(
    ("environment", "named"),
    [
        (PUBLIC, "alm user add"),
        ({"ALM_ANALYST_GROUP": "alm"}, "ALM_PROXY_SECRET"),
        (PROXY | {"ALM_PROXY_SECRET": "short"}, "at least 32"),
        (PROXY | {"ALM_ANALYST_GROUP": ""}, "ALM_ANALYST_GROUP"),
        *(
            (PROXY | {"ALM_PUBLIC_URL": url}, "must have the form")
            for url in ("alm.example.com", "https://example.com/alm", "https://example.com:x")
        ),
    ],
)
def test_half_a_set_up_does_not_start(start, environment, named):
    with pytest.raises(InputError, match=named):
        start(**environment)


@pytest.mark.parametrize(
    ("host", "status"),
    [
        *((host, 200) for host in ("localhost:8050", "127.0.0.1", "[::1]:8050")),
        *((host, 400) for host in ("example.com", "localhost.example.com", "[::1", "")),
    ],
)
def test_foreign_hosts_are_refused(start, host, status):
    answer = start().test_client().get("/", environ_overrides={"HTTP_HOST": host})
    assert answer.status_code == status


@pytest.mark.parametrize(
    ("method", "headers", "status"),
    [
        ("POST", {"Origin": "http://localhost", "Sec-Fetch-Site": "same-origin"}, 200),
        ("GET", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 200),
        ("POST", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 403),
        ("GET", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "iframe"}, 403),
        ("GET", {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "script"}, 403),
        ("POST", {"Origin": "http://example.com"}, 403),
        ("POST", {"Origin": "http://localhost:3000"}, 403),
        ("POST", {"Origin": "null"}, 403),
    ],
)
def test_another_site_may_link_and_no_more(start, method, headers, status):
    answer = start().test_client().open("/", method=method, headers=headers)
    assert answer.status_code == status
    assert answer.headers["X-Frame-Options"] == "DENY"
    assert answer.headers["Cache-Control"] == "no-store"


def test_a_link_leads_through_the_form_and_back(start, users):
    client = start().test_client()
    form = client.get("/?study=a1", headers={"Accept": "text/html"}).location
    assert sign_in(client, f" {VIEWER.upper()}", path=form).location == "/?study=a1"
    assert client.get("/").text == f"{VIEWER}: viewer"
    assert sign_in(client, VIEWER, headers={"Origin": "http://example.com"}).status_code == 403


@pytest.mark.parametrize(
    "wanted", ["//example.com", "/\\example.com", "/\t/x", "http://example.com"]
)
def test_sign_in_leads_to_no_other_site(start, users, wanted):
    assert sign_in(start().test_client(), VIEWER, query_string={"next": wanted}).location == "/"


def test_a_refusal_tells_no_name_apart_and_keeps_text_as_text(start, users):
    client = start().test_client()
    known, unknown = sign_in(client, VIEWER, "wrong"), sign_in(client, '"><b>', PASSWORD)
    assert known.status_code == unknown.status_code == 403
    assert known.text.replace(VIEWER, "&#34;&gt;&lt;b&gt;") == unknown.text
    assert sign_in(client, VIEWER, "x" * 10_000).status_code == 413
    assert client.get("/").status_code == 401


def test_behind_https_the_cookie_is_secure_and_the_host_fixed(start, users):
    client, address = start("0.0.0.0", **PUBLIC).test_client(), "https://alm.example.com"
    answer = sign_in(client, VIEWER, base_url=address, headers={"Origin": address})
    cookie, *attributes = answer.headers["Set-Cookie"].split("; ")
    assert cookie.startswith("__Host-")
    assert set(attributes) == {"Secure", "HttpOnly", "Path=/", "SameSite=Lax"}
    assert client.get("/", base_url=address).status_code == 200
    assert client.get("/", base_url="https://other.example.com").status_code == 400


def test_a_session_outlives_a_restart_and_is_not_on_disk(start, users, tmp_path):
    token = client_of(start(), Role.VIEWER).get_cookie("alm-session").value
    client = start().test_client()
    for sent, status in ((token, 200), (token[:-1], 401)):
        client.set_cookie("alm-session", sent)
        assert client.get("/").status_code == status
    with closing(sqlite3.connect(tmp_path / "users.sqlite")) as connection:
        stored = "".join(connection.iterdump())
    assert VIEWER in stored
    assert token not in stored
    assert PASSWORD not in stored


@pytest.mark.parametrize("event", ["sign-out", "password", "removal", "name reused", "12 hours"])
def test_what_ends_a_session(start, users, monkeypatch, event):
    client, later = client_of(start(), Role.VIEWER), time.time() + 12 * 3600 + 1
    token = client.get_cookie("alm-session").value
    client.get("/sign-out")
    assert client.get("/").status_code == 200
    {
        "sign-out": lambda: client.post("/sign-out"),
        "password": lambda: users.set_password(VIEWER, "another password"),
        "removal": lambda: [users.remove(name) for name in NAMES.values()],
        "name reused": lambda: (users.remove(VIEWER), users.add(VIEWER, Role.VIEWER, PASSWORD)),
        "12 hours": lambda: monkeypatch.setattr(time, "time", lambda: later),
    }[event]()
    client.set_cookie("alm-session", token)
    assert client.get("/").status_code == 401


def test_a_new_role_applies_at_once(start, users):
    client = client_of(start(), Role.ANALYST)
    users.set_role(NAMES[Role.ANALYST], Role.VIEWER)
    assert client.get("/").text.endswith(": viewer")


def test_after_five_wrong_passwords_even_the_right_one_waits(start, users):
    client = start().test_client()
    assert [sign_in(client, VIEWER, "wrong").status_code for _try in range(5)] == [403] * 5
    answer = sign_in(client, VIEWER.lower())
    assert answer.status_code == 429
    assert "Try again in 5 minutes" in answer.text
    assert [sign_in(client, NAMES[Role.ANALYST]).status_code for _try in range(6)] == [303] * 6


def test_the_throttle_counts_by_name_and_by_address_and_forgets():
    now = 0
    throttle = Throttle(lambda: now)
    assert [throttle.attempt("a", f"address {n}") for n in range(6)] == [0] * 5 + [300]
    now = 100
    assert [throttle.attempt(f"name {n}", "b") for n in range(51)] == [0] * 50 + [300]
    throttle.forgive("own name", "b")
    assert throttle.attempt("a", "c") == 200
    now = 300
    assert (throttle.attempt("a", "c"), throttle.attempt("a", "b")) == (0, 100)


@pytest.mark.parametrize(
    ("secret", "name", "groups", "seen"),
    [
        ("s" * 32, "Chargée".encode().decode("latin-1"), "staff, alm", "Chargée: analyst"),
        ("s" * 32, "member", "alm-readers", "member: viewer"),
        ("s" * 32, "member", "", "member: viewer"),
        ("s" * 32, "", "alm", None),
        ("s" * 31, "member", "alm", None),
        ("é", "member", "alm", None),
        ("", "member", "alm", None),
    ],
)
def test_a_proxys_headers_count_only_with_its_secret(start, secret, name, groups, seen):
    headers = {"X-Alm-Proxy-Secret": secret, "X-Forwarded-User": name, "X-Forwarded-Groups": groups}
    answer = start(**PROXY).test_client().get("/", headers=headers)
    assert (answer.text if answer.status_code != 401 else None) == seen


def test_one_way_in_at_a_time(start, users):
    headers = {"X-Alm-Proxy-Secret": "", "X-Forwarded-User": VIEWER}
    assert start().test_client().get("/", headers=headers).status_code == 401
    assert sign_in(start(**PROXY).test_client(), VIEWER).status_code == 401
