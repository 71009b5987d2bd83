"""Starting the product's server and a Chromium that talks to nothing else."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[2]
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    "--disable-gpu-compositing",  # with no graphics card, emulating one costs far more
]


def launch_chromium(playwright):
    return playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)


@contextmanager
def running_server(home, *arguments):
    """Yields the address of `alm serve`, on a free port."""
    log = home / "server.log"
    command = [sys.executable, ROOT / "app.py", *arguments, "--port", "0", "--no-browser"]
    environment = {**os.environ, "ALM_HOME": str(home)}
    with (
        log.open("w") as errors,
        subprocess.Popen(
            command, env=environment, stdout=subprocess.PIPE, stderr=errors, text=True
        ) as process,
    ):
        try:
            address = re.search(r"http://[\d.:]+", process.stdout.readline())
            assert address, log.read_text()
            yield address[0]
        finally:
            process.terminate()
    assert "Traceback" not in log.read_text(), log.read_text()
