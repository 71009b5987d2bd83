"""Each request is answered in the language of the last link followed, or else of its browser."""

from collections.abc import Callable, Iterable
from typing import Any

from babel import Locale
from dash import html
from werkzeug import Request
from werkzeug.http import dump_cookie

from alm_engine.common.i18n import language, languages, speaking

COOKIE = "alm-language"

Application = Callable[[dict[str, Any], Any], Iterable[bytes]]


def language_switch() -> html.Div:
    """The other languages, each in its own words. `assets/links.js` adds the view to the link."""
    links = [
        html.A(str(Locale(code).language_name).capitalize(), href=f"?lang={code}", lang=code)
        for code in languages()
        if code != language()
    ]
    return html.Div(links, className="language-switch")


def in_visitors_language(application: Application) -> Application:
    """Wrap a WSGI application so that each request runs in its visitor's language."""
    offered = languages()

    def answer(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        request = Request(environ)
        linked, own = request.args.get("lang"), request.accept_languages.best_match(offered)
        wanted = (linked, request.cookies.get(COOKIE), own, "en")

        def start(status: str, headers: list[tuple[str, str]], *error: Any) -> Any:
            # The page's callbacks do not carry its address, so the browser remembers until closed.
            if linked and linked in offered:
                cookie = dump_cookie(COOKIE, linked, httponly=True, samesite="Lax")
                headers = [*headers, ("Set-Cookie", cookie)]
            return start_response(status, headers, *error)

        with speaking(next(code for code in wanted if code and code in offered)):
            return application(environ, start)

    return answer
