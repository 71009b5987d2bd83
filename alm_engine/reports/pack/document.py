"""Typesetting the pack. All that it says reaches the template as data, never as markup."""

import datetime
import json
from functools import cache
from importlib.resources import files
from typing import Any

from alm_engine.common import formatting
from alm_engine.common.i18n import _, language
from alm_engine.records import Adoption
from alm_engine.reports.pack import assumptions, sections
from alm_engine.reports.proposal import Proposal
from alm_engine.reports.reasons import board_case


def board_pack(proposal: Proposal, in_force: Adoption | None = None) -> bytes:
    """Return the PDF, in the current language. `in_force` is the decision it would replace."""
    import typst

    template = files(__package__).joinpath("pack.typ").read_bytes()
    inputs = {"pack": json.dumps(content(proposal, in_force), allow_nan=False)}
    pdf = typst.compile(template, font_paths=_fonts(), sys_inputs=inputs)
    assert isinstance(pdf, bytes)
    return pdf


def content(proposal: Proposal, in_force: Adoption | None) -> dict[str, Any]:
    """Return the pages of the pack as the data that its template lays out."""
    settings, case = proposal.study.settings, board_case(proposal)
    dates = _("Valued at {valuation} · prepared on {today}").format(
        valuation=formatting.date(settings.valuation_date),
        today=formatting.date(datetime.date.today()),
    )
    return {
        "language": language().partition("_")[0],
        "title": _("Investment limits"),
        "study": settings.name,
        "dates": dates,
        "footer": _("ALM Cockpit {version} · study {study_hash} · seed {seed}").format(
            **proposal.provenance.as_dict()
        ),
        "sections": [
            sections.recommendation(proposal, case, in_force),
            sections.questions(case),
            sections.evidence(proposal),
            sections.comparison(proposal),
            assumptions.section(proposal),
        ],
    }


@cache
def _fonts() -> Any:
    """The pack's own font comes with the product. The computer's only serve for other scripts."""
    import typst

    return typst.Fonts(font_paths=[str(files("font_source_sans_pro") / "files")])
