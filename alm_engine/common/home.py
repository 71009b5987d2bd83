"""Where an installation keeps its records and its cache."""

import os
from pathlib import Path

from platformdirs import user_data_path


def home() -> Path:
    """`ALM_HOME`, or else the user's data folder."""
    chosen = os.environ.get("ALM_HOME")
    return Path(chosen).expanduser() if chosen else user_data_path("alm-cockpit", appauthor=False)
