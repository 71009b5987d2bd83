"""Agencies' ratings as credit quality steps."""

import math
import re

from alm_engine.readers.words import folded, is_missing, unaccented

# Long-term grades, then the short-term ones of S&P, Moody's and Fitch.
_STEPS = [
    r"aaa",
    r"aa[-+123]?|a-?1\+|p-?1|prime-?1|f-?1\+",
    r"a[-+123]?|a-1|p-?2|prime-?2|f-?1",
    r"bbb[-+]?|baa[123]?|a-[23]|p-?3|prime-?3|f-?[23]",
    r"bb[-+]?|ba[123]?|np|notprime",
    r"b[-+123]?",
    r"c{1,3}[-+]?|caa[123]?|ca|[rs]?d",
]
_UNRATED = {
    "nr",
    "n r",
    "wr",
    "wd",
    "unrated",
    "not rated",
    "non note",
    "non notee",
    "nn",
    "7",
    "9",
}
_OUTLOOK = r"stable|sta|pos(?:itive)?|neg(?:ative)?|developing|dev|evolutive"
_REMARK = re.compile(
    r"\([^()]*\)|\[[^\[\]]*\]|/? ?\*.*|\b(?:(?:credit|rating) ?)?watch\b.*|\bsous surveillance.*"
    rf"|[/,]? ?\b(?:{_OUTLOOK}|outlook|perspective|prelim\w*|cw|rw[npe])\b"
)
_SUFFIX = re.compile(r"(?:u|sf|pi|e|p|r|q|mmf|-pd|\.[a-z]{2})+$")


def step_of(text: str) -> float | None:
    """Return the step, NaN if unrated, None if no rating. Of several, the second best counts."""
    if is_missing(text) or folded(text) in _UNRATED or re.match(r"9 ?- ", text):
        return math.nan
    spelt = re.sub("[−–]", "-", unaccented(text))
    if step := re.fullmatch(r"(?:cqs ?)?([0-6])(?:[.,]0+|[ab])?(?: ?- .*)?", spelt):
        return float(step[1])
    grades = [each for each in re.split("[/;]", _REMARK.sub("", spelt).replace(" ", "")) if each]
    steps = [_step(each) for each in grades if each not in _UNRATED and not is_missing(each)]
    if None in steps or not grades:
        return None
    return sorted(step for step in steps if step is not None)[:2][-1] if steps else math.nan


def _step(grade: str) -> float | None:
    forms = (grade, _SUFFIX.sub("", grade))
    found = (k for form in forms for k, step in enumerate(_STEPS) if re.fullmatch(step, form))
    return next(map(float, found), None)
