"""A real Dask scheduler and worker processes on 127.0.0.1, for benchmarks and tests."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
from pathlib import Path

from distributed import Client

PRIVATE = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
START_LIMIT_S = 120


class LoopbackCluster:
    """If it is not closed, the scheduler ends after ten idle minutes, and the workers with it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.workers: list[subprocess.Popen[bytes]] = []
        contact = folder / "scheduler.json"
        flags = ["--port", "0", "--idle-timeout", "600s", "--scheduler-file", str(contact)]
        self.scheduler = self._start("scheduler", flags, {})
        deadline = time.monotonic() + START_LIMIT_S
        while not (contact.exists() and contact.read_text().rstrip().endswith("}")):
            if time.monotonic() > deadline or self.scheduler.poll() is not None:
                self.scheduler.kill()
                raise RuntimeError(f"the scheduler did not start; see {folder / 'dask.log'}")
            time.sleep(0.05)
        self.address: str = json.loads(contact.read_text())["address"]
        self.client = Client(self.address, set_as_default=False)

    def add_workers(self, count: int, **environment: str) -> list[subprocess.Popen[bytes]]:
        """Starts workers of one thread each, and waits until they have joined."""
        wanted = len(self.client.nthreads()) + count
        added = self.start_workers(count, **environment)
        self.client.wait_for_workers(wanted, timeout=START_LIMIT_S)
        return added

    def start_workers(self, count: int, **environment: str) -> list[subprocess.Popen[bytes]]:
        flags = [self.address, "--nthreads", "1", "--no-nanny", "--death-timeout", "60"]
        flags += ["--local-directory", str(self.folder)]
        added = [self._start("worker", flags, environment) for _ in range(count)]
        self.workers += added
        return added

    def close(self) -> None:
        self.client.close()
        for process in [*self.workers, self.scheduler]:
            process.kill()
            process.wait()

    def _start(self, role: str, flags: list[str], extra: dict[str, str]) -> subprocess.Popen[bytes]:
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *PRIVATE, *flags]
        with (self.folder / "dask.log").open("ab") as log:
            return subprocess.Popen(
                command, cwd=self.folder, env={**os.environ, **extra}, stdout=log, stderr=log
            )
