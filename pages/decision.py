"""Decision: which limits, and why?"""

from dash import Output, html

from alm_engine.i18n import N_
from pages._shell import VIEW, Page, Pulse, Section, View, poller, polls, services
from pages._ui import heading, progress_bar


def layout(view: View) -> html.Div:
    return html.Div([heading(view.saved.name), html.Div(id="out"), poller("poll")])


def pulse(view: View) -> Pulse:
    job = services().jobs.grid(view.study)
    return Pulse(job.cursor, job.progress.active)


@polls("poll", Output("out", "children"), VIEW, pulse=pulse)
def draw(view: View) -> html.Div:
    return progress_bar(services().jobs.grid(view.study).progress)


PAGE = Page("/", N_("Decision"), Section.DECIDE, 1, layout)
