"""Tells `assets/numbers.js` why a typed number is refused, so that the rule is written once."""

from flask import Flask, Response, abort, request
from pydantic import TypeAdapter, ValidationError

from alm_engine.errors import InputError
from pages._ui import NumberRule

PATH = "/number-refusal"

_RULE = TypeAdapter(NumberRule)


def serve_refusals(server: Flask) -> None:
    """Add the route. Its answer is empty for a text that the rule accepts."""
    server.add_url_rule(PATH, "number-refusal", _answer)


def _answer() -> Response:
    try:
        _RULE.validate_json(request.args.get("rule", "{}")).read(request.args.get("text"))
    except InputError as error:
        return Response(str(error), mimetype="text/plain")
    except ValidationError:
        abort(400)
    return Response("", mimetype="text/plain")
