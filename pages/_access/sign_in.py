"""Signing in and out with a password: a plain form, which loads no script."""

import logging
import math
import re
from pathlib import Path
from typing import Any

from flask import Flask, redirect, render_template_string, request
from werkzeug import Response

from alm_engine.common.i18n import _, language, ngettext
from pages._access.throttle import Throttle
from pages._access.users import LONGEST_NAME, Users, key_of
from pages._access.visitor import SIGN_IN, SIGN_OUT

logger = logging.getLogger(__name__)

FORM = Path(__file__).with_name("sign_in.html")
LARGEST_FORM_BYTES = 8192
OWN_PAGE = re.compile(r"/(?!/)[\w/?=&%+.-]*", re.ASCII)


def session_token(encrypted: bool) -> str:
    """The token in the request's session cookie, or an empty text."""
    return request.cookies.get(_cookie(encrypted)["key"], "")


def _cookie(encrypted: bool) -> dict[str, Any]:
    # With this prefix, browsers let no other host of the domain set the cookie.
    key = "__Host-alm-session" if encrypted else "alm-session"
    return {"key": key, "secure": encrypted, "httponly": True, "samesite": "Lax"}


class SignIn:
    """The routes that sign users in and out."""

    def __init__(self, users: Users, encrypted: bool) -> None:
        self._users, self._encrypted, self._throttle = users, encrypted, Throttle()

    def add_to(self, server: Flask) -> None:
        """Add the routes to a server."""
        server.add_url_rule(SIGN_IN, "form", _form)
        server.add_url_rule(SIGN_IN, "enter", self._enter, methods=["POST"])
        server.add_url_rule(SIGN_OUT, "leave", self._leave, methods=["GET", "POST"])

    def _enter(self) -> Response:
        request.max_content_length = LARGEST_FORM_BYTES
        name = request.form.get("name", "")[:LONGEST_NAME]
        who = key_of(name), request.remote_addr or ""
        if seconds := self._throttle.attempt(*who):
            return _wait(name, seconds)
        token = self._users.sign_in(name, request.form.get("password", ""))
        if token is None:
            # Not the name: people type their password there by mistake.
            logger.warning("A sign-in from %s was refused.", request.remote_addr)
            return _form(name, _("The name or the password is wrong."), 403)
        self._throttle.forgive(*who)
        self._users.sign_out(session_token(self._encrypted))
        wanted = request.args.get("next", "")
        response = redirect(wanted if OWN_PAGE.fullmatch(wanted) else "/", 303)
        response.set_cookie(value=token, **_cookie(self._encrypted))
        return response

    def _leave(self) -> Response:
        response = redirect(SIGN_IN, 303)
        if request.method == "POST":  # a link from another site must not sign anyone out
            self._users.sign_out(session_token(self._encrypted))
            response.delete_cookie(**_cookie(self._encrypted))
        return response


def _wait(name: str, seconds: float) -> Response:
    minutes = math.ceil(seconds / 60)
    message = ngettext(
        "Too many attempts. Try again in {count} minute.",
        "Too many attempts. Try again in {count} minutes.",
        minutes,
    )
    response = _form(name, message.format(count=minutes), 429)
    response.headers["Retry-After"] = str(math.ceil(seconds))
    return response


def _form(name: str = "", fault: str = "", status: int = 200) -> Response:
    words = {
        "title": _("Sign in"),
        "name": _("Name"),
        "password": _("Password"),
        "help": _("For an account or a new password, ask whoever runs this server."),
    }
    template = FORM.read_text(encoding="utf-8")
    page = render_template_string(
        template, words=words, language=language(), name=name, fault=fault
    )
    return Response(page, status, mimetype="text/html")
