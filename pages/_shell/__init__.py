"""What every page stands on.

A page is a package whose `page.py` defines `PAGE = Page(...)`. Its callbacks are declared with
`reads`, `responds`, `writes` or `polls`, and get the study on screen from `VIEW` or `VIEW_STATE`.
"""

from pages._shell.actions import download, go_to, keep, link, notify, reload_page
from pages._shell.callbacks import (
    AN_EDIT,
    VIEW,
    VIEW_STATE,
    analysts_only,
    clicked,
    in_browser,
    reads,
    responds,
    writes,
)
from pages._shell.page import MenuSection, Page
from pages._shell.polling import Pulse, poll_now, poller, polls
from pages._shell.services import Services, author, is_viewer, services
from pages._shell.view import View
