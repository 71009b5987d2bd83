"""Serving the dashboard."""

import errno
import logging
import os
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Iterator
from pathlib import Path

import waitress

from alm_engine.common.home import home
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.records import Records
from alm_engine.records.folder import in_use
from pages._access.policy import THIS_COMPUTER, Policy
from pages._shell.dashboard import create_dashboard
from pages._shell.services import Services
from pages._shell.studies import first_study
from workers import Jobs

WAITRESS = {
    "threads": 8,
    "connection_limit": 500,  # a browser keeps up to six open
    "channel_timeout": 30,
    "max_request_body_size": 300 * 2**20,  # several of the largest files, dropped at once
    "asyncore_use_poll": True,
}


def serve(study_file: Path | None, host: str, port: int, open_browser: bool) -> None:
    """Serve the dashboard until interrupted. Port 0 stands for any free one."""
    with in_use(home()):
        _serve(study_file, host, port, open_browser)


def _serve(study_file: Path | None, host: str, port: int, open_browser: bool) -> None:
    policy = Policy.of(host, home(), os.environ)
    with _listening(host, port) as listener:
        records = Records(home())
        first = first_study(records, study_file)
        with Jobs.open() as jobs:
            app = create_dashboard(Services(records, jobs, first), policy)
            server = waitress.create_server(app.server, sockets=[listener], **WAITRESS)
            # A page's scripts arrive all at once, which waitress would warn of at each visit.
            logging.getLogger("waitress.queue").setLevel(logging.ERROR)
            signal.signal(signal.SIGTERM, lambda *_arguments: sys.exit())
            address = _address(listener)
            message = _("ALM Cockpit is at {address} (press Ctrl+C to stop it).")
            print(message.format(address=address), flush=True)
            for notice in _notices(host, policy):
                print(notice, file=sys.stderr)
            if open_browser:
                threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
            server.run()


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    if host in ("0.0.0.0", "::"):
        host = socket.gethostname()
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def _notices(host: str, policy: Policy) -> Iterator[str]:
    if policy.origin:
        yield _("Visitors open {address}.").format(address=policy.origin)
    if not policy.encrypted and (policy.origin or host not in THIS_COMPUTER):
        yield _(
            "Passwords and studies cross the network unencrypted. Put an HTTPS proxy in front, "
            "and set ALM_PUBLIC_URL to its address."
        )


def _listening(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        if not isinstance(error, OSError) or error.errno not in (errno.EADDRINUSE, errno.EACCES):
            message = _("--host: '{host}' is not an address of this computer.")
            raise InputError(message.format(host=host)) from None
        message = (
            _(
                "Port {port} is in use, perhaps by another ALM Cockpit. "
                "Stop that program, or choose another port with --port."
            )
            if error.errno == errno.EADDRINUSE
            else _("Port {port} cannot be used ({cause}). Choose another with --port.")
        )
        raise InputError(message.format(port=port, cause=os.strerror(error.errno or 0))) from None
