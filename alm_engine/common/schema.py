"""The base of every section of a study file."""

import difflib
import re
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, ValidationError

from alm_engine.common.i18n import _
from alm_engine.common.problems import InputError

Share = Annotated[float, Field(ge=0, le=1)]
Rate = Annotated[float, Field(ge=-0.5, le=0.5)]
Name = Annotated[str, StringConstraints(pattern=r"^[a-z][a-z0-9_]*$", max_length=60)]


class Section(BaseModel):
    """Frozen settings that refuse unknown keys. Rates and weights are fractions."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def parse(cls, document: Any, source: str = "") -> Self:
        """Validate users' settings; an `InputError` names the key and cause of every fault."""
        try:
            return cls.model_validate(document)
        except ValidationError as error:
            schema = cls.model_json_schema()
            faults = (_describe(fault, schema) for fault in error.errors())
            prefix = f"{source}: " if source else ""
            raise InputError([prefix + fault for fault in faults]) from None

    def changed(self, **changes: Any) -> Self:
        """A validated copy with these keys replaced."""
        return self.parse({**dict(self), **changes})


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence offering the nearest valid word, or all of them when none is near."""
    options = list(choices)
    if nearest := difflib.get_close_matches(word.lower(), options, n=1):
        return _("Did you mean '{word}'?").format(word=nearest[0])
    return _("The choices are: {words}.").format(words=", ".join(options)) if options else ""


def _describe(fault: Mapping[str, Any], schema: dict[str, Any]) -> str:
    path = [part for part in fault["loc"] if part != "[key]"]
    if fault["type"] == "extra_forbidden":
        hint = suggestion(str(path[-1]), _keys_at(schema, schema, path[:-1]))
        cause = f"{_('unknown key.')} {hint}".strip()
    else:
        cause = _cause(fault)
    place = ".".join(str(part) for part in path)
    return f"{place}: {cause}" if place else cause


def _cause(fault: Mapping[str, Any]) -> str:
    kind, context, given = fault["type"], fault.get("ctx", {}), fault["input"]
    if kind == "missing":
        return _("this key is required.")
    if kind == "value_error":
        return str(context["error"])
    not_a_number = _("must be a number (write 0.05 for 5%)")
    not_whole = _("must be a whole number")
    not_a_section = _("must hold keys and their values")
    not_a_date = _("must be a date such as 2025-12-31")
    rules = {
        "greater_than": _("must be above {gt}"),
        "greater_than_equal": _("must be at least {ge}"),
        "less_than": _("must be below {lt}"),
        "less_than_equal": _("must be at most {le}"),
        "multiple_of": _("must be a multiple of {multiple_of}"),
        "too_short": _("must have at least {min_length} entries"),
        "too_long": _("must have at most {max_length} entries"),
        "literal_error": _("must be {expected}"),
        "string_pattern_mismatch": _("must be a name in lower-case letters, digits and _"),
        "string_type": _("must be text (put it in quotes)"),
        "bool_parsing": _("must be true or false"),
        "tuple_type": _("must be a list"),
        **dict.fromkeys(["float_parsing", "float_type", "finite_number"], not_a_number),
        **dict.fromkeys(["int_parsing", "int_type", "int_from_float"], not_whole),
        **dict.fromkeys(["dict_type", "model_type"], not_a_section),
        **dict.fromkeys(["date_type", "date_from_datetime_parsing"], not_a_date),
    }
    rule = rules[kind].format(**context) if kind in rules else fault["msg"]
    cause = _("{rule}; found {given}.").format(rule=rule, given=f"{given!r:.60}")
    if isinstance(context.get("le"), float) and context["le"] <= 1 <= given:
        cause += " " + _("Rates and weights are fractions: write 0.05 for 5%.")
    if kind == "float_parsing" and re.fullmatch(r"[-+]?\d+,\d+", typed := str(given)):
        comma = _("{typed} has a decimal comma: write {meant}")
        cause = comma.format(typed=typed, meant=typed.replace(",", ".")) + "."
    return cause


def _keys_at(root: dict[str, Any], node: Any, path: list[Any]) -> list[str]:
    """The keys that the JSON schema allows at the end of `path`."""
    if not isinstance(node, dict):
        return []
    if "$ref" in node:
        return _keys_at(root, root["$defs"][node["$ref"].rsplit("/", 1)[-1]], path)
    if "anyOf" in node:
        return [key for option in node["anyOf"] for key in _keys_at(root, option, path)]
    if not path:
        return list(node.get("properties", ()))
    children = [
        node.get("properties", {}).get(path[0]),
        node.get("additionalProperties"),
        node.get("items"),
        *node.get("patternProperties", {}).values(),
    ]
    return [key for child in children for key in _keys_at(root, child, path[1:])]
