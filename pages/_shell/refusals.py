"""Tells `assets/numbers.js` why a typed number is refused, so that the rule is written once."""

from flask import Response, abort, request
from pydantic import TypeAdapter, ValidationError

from alm_engine.errors import InputError
from pages._ui import NumberRule

_RULE = TypeAdapter(NumberRule)


def number_refusal() -> Response:
    """Answer with the reason for the refusal, or with nothing if the rule accepts the text."""
    try:
        _RULE.validate_json(request.args.get("rule", "{}")).read(request.args.get("text"))
    except InputError as error:
        return Response(str(error), mimetype="text/plain")
    except ValidationError:
        abort(400)
    return Response("", mimetype="text/plain")
