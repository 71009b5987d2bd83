"""The questions that a dropped file raises, as fields whose ids say what they answer."""

import json
from typing import Any

import dash_mantine_components as dmc
from dash import ctx
from dash.exceptions import PreventUpdate

from alm_engine.errors import InputError
from alm_engine.readers import Question, ReadError, ReadOptions
from pages._ui import alert, options_of
from pages.scenarios.ids import ScenariosId


def trouble_of(error: InputError) -> dict[str, Any]:
    """A reader's error as JSON: the questions to ask, and the other faults."""
    asked = (
        [each for each in error.questions if each.choices] if isinstance(error, ReadError) else []
    )
    faults = [each for each in error.problems if not any(str(one) in each for one in asked)]
    return {"faults": str(InputError(faults)), "questions": [vars(each) for each in asked]}


def fields(kind: ScenariosId, file: str, trouble: dict[str, Any]) -> list[Any]:
    """A list for each question about the file, or else its faults."""
    asked = [
        dmc.Select(
            id=kind.of(json.dumps([file, each["option"], each["key"]]).encode().hex()),
            label=each["text"],
            data=options_of(each["choices"]),
            searchable=True,
            maw=480,
        )
        for each in trouble["questions"]
    ]
    return asked or [alert(trouble["faults"], "error")]


def answer() -> tuple[str, Question, str]:
    """The file, the question and the answer behind this callback."""
    value = ctx.triggered[0]["value"]
    if not isinstance(value, str):
        raise PreventUpdate
    file, option, key = json.loads(bytes.fromhex(ctx.triggered_id["name"]))
    return file, Question(option, "", key=key), value


def answered(options: dict[str, Any], question: Question, value: str) -> dict[str, Any]:
    """The reading options once this question has this answer."""
    return question.answered(ReadOptions.parse(options), value).model_dump(mode="json")
