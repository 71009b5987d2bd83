"""What every request passes before it reaches a route. All is closed unless named here."""

import getpass
from functools import partial
from urllib.parse import urlencode, urlsplit

from flask import Flask, g, has_request_context, redirect, request
from werkzeug import Response

from alm_engine.common.i18n import _
from pages._access.policy import Policy
from pages._access.sign_in import SignIn, session_token
from pages._access.visitor import SIGN_IN, SIGN_OUT, Role, Visitor

HEALTH = "/healthz"
SAFE_METHODS = ("GET", "HEAD")
HEADERS = {
    "Content-Security-Policy": (
        "frame-ancestors 'none'; form-action 'self'; base-uri 'none'; object-src 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}


def guard(server: Flask, policy: Policy) -> None:
    """Have the server check each request against the policy, and add its security headers."""
    server.before_request_funcs.setdefault(None, []).insert(0, partial(_admit, policy))
    server.after_request(_with_headers)
    if policy.users:
        SignIn(policy.users, policy.encrypted).add_to(server)


def visitor() -> Visitor:
    """Whom the current request comes from."""
    return g.visitor


def has_visitor() -> bool:
    """Whether a request is being answered for someone who has been recognised."""
    return has_request_context() and "visitor" in g


def account_name() -> str:
    """The name of the system account that runs the server, or nothing."""
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return ""


def _admit(policy: Policy) -> Response | None:
    if policy.hosts is not None and _host_name() not in policy.hosts:
        return _refusal(400, _("ALM Cockpit does not answer to this name. See ALM_PUBLIC_URL."))
    if _is_cross_site(policy):
        return _refusal(403, _("ALM Cockpit refuses requests made by other sites."))
    if request.path == HEALTH or (policy.users and request.path in (SIGN_IN, SIGN_OUT)):
        return None
    if found := _recognised(policy):
        g.visitor = found
        return None
    if policy.proxy:
        return _refusal(401, _("Open ALM Cockpit through your organisation's sign-on."))
    if request.method in SAFE_METHODS and "text/html" in request.headers.get("Accept", ""):
        return redirect(f"{SIGN_IN}?{urlencode({'next': request.full_path.rstrip('?')})}")
    return _refusal(401, _("Sign in first."))


def _recognised(policy: Policy) -> Visitor | None:
    if policy.proxy:
        return policy.proxy.visitor(request.headers)
    if policy.users:
        return policy.users.signed_in(session_token(policy.encrypted))
    return Visitor(account_name(), Role.ANALYST, "none")


def _host_name() -> str | None:
    try:
        return urlsplit(f"//{request.host}").hostname
    except ValueError:
        return None


def _is_cross_site(policy: Policy) -> bool:
    """A link from elsewhere may open a page, and do nothing more."""
    headers = request.headers
    if request.method in SAFE_METHODS and headers.get("Sec-Fetch-Dest") == "document":
        return False
    if headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
        return True
    # Browsers leave the headers above out of plain HTTP, but name the origin of every POST.
    own = [policy.origin, f"http://{request.host}", f"https://{request.host}"]
    return "Origin" in headers and headers["Origin"] not in own


def _refusal(status: int, message: str) -> Response:
    return Response(message, status, mimetype="text/plain")


def _with_headers(response: Response) -> Response:
    response.headers.update(HEADERS)
    script = "ETag" in response.headers or response.status_code == 304
    response.headers.setdefault("Cache-Control", "no-cache" if script else "no-store")
    if has_visitor() and request.method == "POST":  # never cached, so never out of date
        response.headers["X-Alm-Role"] = visitor().role  # a page reloads when it changes
    return response
