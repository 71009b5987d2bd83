"""When something was saved, asked for or adopted."""

import datetime

from babel.dates import format_time

from alm_engine.common import formatting
from alm_engine.common.i18n import _, language


def moment(when: datetime.datetime) -> str:
    """The date and the time of day, in the server's time zone."""
    local = when.astimezone()
    time = format_time(local.time(), "HH:mm", locale=language())
    return _("{date}, {time}").format(date=formatting.date(local.date()), time=time)
