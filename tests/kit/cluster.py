"""A real Redis and real workers, on loopback."""

import os
import shutil
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import redis

from tests.kit.waiting import until

ROOT = Path(__file__).parents[2]
PASSWORD = "only-for-this-test"


class Cluster:
    """Redis keeps nothing on disk, so a restart loses all that it held."""

    def __init__(self, folder):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.folder, self.url = folder, f"redis://:{PASSWORD}@127.0.0.1:{self.port}/0"
        self.client = redis.Redis.from_url(self.url, decode_responses=True, retry=None)
        self.server, self.workers = None, []

    def start_redis(self):
        program = shutil.which("redis-server")
        assert program, "install redis-server to run this"
        options = ["--port", str(self.port), "--bind", "127.0.0.1", "--requirepass", PASSWORD]
        self.server = subprocess.Popen(
            [program, *options, "--save", ""], cwd=self.folder, stdout=subprocess.DEVNULL
        )
        until(self._answers)

    def stop_redis(self):
        self.server.kill()
        self.server.wait()

    def start_worker(self, *arguments):
        """One core each, and a home that is not the dashboard's."""
        home = str(self.folder / f"worker-{len(self.workers)}")
        settings = {"ALM_REDIS_URL": self.url, "ALM_THREADS": "1", "ALM_HOME": home}
        command = [sys.executable, *(arguments or ["app.py", "worker"])]
        self.workers.append(subprocess.Popen(command, cwd=ROOT, env=os.environ | settings))
        return self.workers[-1]

    def __enter__(self):
        self.start_redis()
        return self

    def __exit__(self, *_error):
        for process in (*self.workers, self.server):
            process.kill()
            process.wait()
        self.client.close()

    def _answers(self):
        assert self.server.poll() is None, "redis-server stopped"
        with suppress(redis.ConnectionError):
            return self.client.ping()
        return False
