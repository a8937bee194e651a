"""Dask's client, on behalf of `lanebench --cluster`, which starts it and gives it orders.

Each message is a line of JSON, then any bytes that it announces.
"""

from __future__ import annotations

import asyncio
import contextlib
import json
import sys
import time
from collections import deque
from typing import Any, BinaryIO

from ._chunk import program_version, run_chunk
from ._protocol import Message, take_streams

CONNECT_LIMIT_S = 10
REPORT_EVERY_S = 1.0
# For a program that is killed on a living worker. Dask also reruns a dead worker's chunks.
RETRIES = 3


class Refusal(Exception):
    """The run cannot go on; the text says why."""


class Bridge:
    def __init__(self, address: str, version: str) -> None:
        try:
            from distributed import Client
        except ImportError as error:
            raise Refusal(
                f"{sys.executable} cannot import dask.distributed ({error}); install it with "
                "`pip install distributed`, or name another Python in LANEBENCH_PYTHON"
            ) from error
        try:
            self.client = Client(address, timeout=CONNECT_LIMIT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            raise Refusal(f"no Dask scheduler answers there: {error}") from error
        self.version = version
        self.parcel: Any = b""
        self.under_way: deque[Any] = deque()
        self.threads, self.counted_at = 0, -REPORT_EVERY_S

    def check_workers(self) -> None:
        """Refuses at once what would fail later. Workers that join later check each chunk."""
        try:
            versions = self.client.run(program_version, on_error="return")
        except ImportError as error:
            raise Refusal(f"a worker lacks the lanebench wheel: {error}") from error
        for worker, found in sorted(versions.items()):
            if isinstance(found, ImportError | FileNotFoundError):
                raise Refusal(f"worker {worker} lacks the lanebench wheel: {found}")
            # Any other error is a worker that is just leaving, which Dask copes with.
            if isinstance(found, str) and found != self.version:
                raise Refusal(
                    f"worker {worker} has lanebench {found} and the run has {self.version}; "
                    "install the same version everywhere"
                )

    def count_threads(self) -> int:
        if time.monotonic() - self.counted_at >= REPORT_EVERY_S:
            self.threads, self.counted_at = sum(self.client.nthreads().values()), time.monotonic()
        return self.threads

    def share(self, parcel: bytes) -> None:
        # A task, and not scattered data, so that Dask can make it again when workers die.
        self.parcel = self.client.submit(bytes, parcel, pure=False)

    def submit(self, chunk: bytes) -> None:
        arguments = (self.version, chunk, self.parcel)
        self.under_way.append(
            self.client.submit(run_chunk, *arguments, pure=False, retries=RETRIES)
        )

    def collect(self) -> bytes | None:
        try:
            result: bytes | str = self.under_way[0].result(timeout=REPORT_EVERY_S)
        except (TimeoutError, asyncio.TimeoutError):
            if self.client.status != "running":
                raise Refusal("the scheduler has gone") from None
            return None
        except ImportError as error:
            raise Refusal(f"a worker lacks the lanebench wheel: {error}") from error
        if isinstance(result, str):
            raise Refusal(result)
        self.under_way.popleft()
        return result


def obey(bridge: Bridge, incoming: BinaryIO, outgoing: BinaryIO) -> None:
    bridge.check_workers()
    report(outgoing, {"type": "waiting", "threads": bridge.count_threads()})
    for line in incoming:
        order = json.loads(line)
        payload = incoming.read(order.get("bytes", 0))
        if order["type"] == "share":
            bridge.share(payload)
        elif order["type"] == "submit":
            bridge.submit(payload)
        elif order["type"] == "cancel":
            # The scheduler drops a task once nobody holds its future.
            bridge.under_way.clear()
        elif (result := bridge.collect()) is None:
            report(outgoing, {"type": "waiting", "threads": bridge.count_threads()})
        else:
            message = {"type": "result", "threads": bridge.count_threads(), "bytes": len(result)}
            report(outgoing, message, result)


def report(outgoing: BinaryIO, message: Message, payload: bytes = b"") -> None:
    outgoing.write(json.dumps(message).encode() + b"\n" + payload)
    outgoing.flush()


def main(address: str, version: str) -> None:
    incoming, outgoing = take_streams()
    try:
        bridge = Bridge(address, version)
        obey(bridge, incoming, outgoing)
    except Exception as error:
        cause = str(error) if isinstance(error, Refusal) else f"{type(error).__name__}: {error}"
        with contextlib.suppress(BrokenPipeError):
            report(outgoing, {"type": "error", "message": cause.strip()})
        # Orders may still be on their way, and the report must be read before this process ends.
        while incoming.read(1 << 16):
            pass


if __name__ == "__main__":
    main(*sys.argv[1:])
