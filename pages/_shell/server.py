"""Serving the dashboard on this computer."""

import errno
import logging
import os
import signal
import socket
import sys
import threading
import webbrowser
from pathlib import Path

import waitress

from alm_engine.errors import InputError
from alm_engine.home import home
from alm_engine.i18n import _
from alm_engine.records import Records
from pages._shell.dashboard import create_dashboard
from pages._shell.services import Services
from pages._shell.studies import first_study
from workers import Jobs

LOOPBACK = "127.0.0.1"
THREADS = 8


def serve(study_file: Path | None, port: int, open_browser: bool) -> None:
    """Returns when interrupted. Port 0 stands for any free one."""
    with _listening(port) as listener:
        records = Records(home())
        first = first_study(records, study_file)
        with Jobs.open() as jobs:
            app = create_dashboard(Services(records, jobs, first))
            server = waitress.create_server(app.server, sockets=[listener], threads=THREADS)
            # A page's scripts arrive all at once, which waitress would warn of at each visit.
            logging.getLogger("waitress.queue").setLevel(logging.ERROR)
            signal.signal(signal.SIGTERM, lambda *_arguments: sys.exit())
            address = f"http://{LOOPBACK}:{listener.getsockname()[1]}/"
            message = _("ALM Cockpit is at {address} (press Ctrl+C to stop it).")
            print(message.format(address=address), flush=True)
            if open_browser:
                threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
            server.run()


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        message = (
            _(
                "Port {port} is in use, perhaps by another ALM Cockpit. "
                "Stop that program, or choose another port with --port."
            )
            if error.errno == errno.EADDRINUSE
            else _("Port {port} cannot be used ({cause}). Choose another with --port.")
        )
        raise InputError(message.format(port=port, cause=os.strerror(error.errno or 0))) from None
