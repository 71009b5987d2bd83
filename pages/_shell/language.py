"""Each request is answered in its browser's language, if there is a catalogue for it."""

from collections.abc import Callable, Iterable
from typing import Any

from werkzeug import Request

from alm_engine.i18n import languages, speaking

Application = Callable[[dict[str, Any], Any], Iterable[bytes]]


def in_visitors_language(application: Application) -> Application:
    offered = languages()

    def answer(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        with speaking(Request(environ).accept_languages.best_match(offered, default="en")):
            return application(environ, start_response)

    return answer
