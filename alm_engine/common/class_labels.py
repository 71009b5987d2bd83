"""Asset classes are labelled by users. The usual English labels are translated, and no other."""

from alm_engine.common.i18n import N_, _, catalogue, languages

USUAL = (
    N_("Equity"),
    N_("Listed equity"),
    N_("Private equity"),
    N_("Property"),
    N_("Bonds"),
    N_("Government bonds"),
    N_("Corporate bonds"),
    N_("Fixed-rate bonds"),
    N_("Floating-rate bonds"),
    N_("Index-linked bonds"),
    N_("10-year bonds"),
    N_("20-year bonds"),
    N_("30-year bonds"),
    N_("Private debt"),
    N_("Funds"),
    N_("Diversified funds"),
    N_("Cash"),
    N_("Other assets"),
)


def shown(label: str) -> str:
    """Return a class's label in the current language."""
    return _(label) if label in USUAL else label


def shown_again(label: str) -> str:
    """Like `shown`, for a label that a decision of format 1 recorded in any language."""
    for code in languages():
        for usual in USUAL:
            if catalogue(code).forms.get(usual) == [label]:
                return _(usual)
    return shown(label)


def spelt_out(name: str) -> str:
    """Turn a name such as `private_equity` into the label "Private equity"."""
    return name.replace("_", " ").capitalize()
