"""Dask's client, on behalf of `lanebench --cluster`, which starts it and gives it orders.

Each message is a line of JSON, then any bytes that it announces.
"""

from __future__ import annotations

import contextlib
import itertools
import json
import sys
import threading
import time
import uuid
from collections import deque
from concurrent.futures import CancelledError
from typing import Any, BinaryIO

from ._protocol import Message, take_streams

CONNECT_LIMIT_S = 10
REPORT_EVERY_S = 1.0
# For a program that is killed on a living worker. Dask also reruns a dead worker's chunks.
RETRIES = 3
# Results are fetched side by side, so that a distant scheduler's delay is not paid for each.
FETCHES_AT_ONCE = 4
SLOW_FETCH_S = 10

# Dask sends a function by its name, and a worker that cannot import that name dies without a word.
# So what it is sent is `eval` and this text, which any Python can receive.
CALLER = """
def call(name, arguments):
    from distributed import get_worker
    try:
        from lanebench import _chunk, _program
        _program.find_program()
    except (ImportError, FileNotFoundError) as error:
        if name == "run_chunk":
            return f"worker {get_worker().address} lacks the lanebench wheel: {error}"
        return ImportError(str(error))
    return getattr(_chunk, name)(*arguments)
"""


def remote_call(name: str, *arguments: Any) -> tuple[Any, str, dict[str, Any]]:
    """A function and its arguments, which call one of `_chunk.py`'s functions on a worker."""
    scope = {"caller": CALLER, "name": name, "arguments": list(arguments)}
    return eval, "exec(caller) or call(name, arguments)", scope


class Refusal(Exception):
    """The run cannot go on; the text says why."""


class Chunk:
    """One that is under way. Its result is fetched once, however long that takes."""

    def __init__(self, future: Any, label: str) -> None:
        self.future, self.label = future, label
        self.outcome: bytes | str | BaseException = b""
        self.fetcher = threading.Thread(target=self.fetch, daemon=True)
        self.finished_at: float | None = None

    def fetch(self) -> None:
        try:
            self.outcome = self.future.result()
        except BaseException as error:
            self.outcome = error

    def fetching_for_s(self) -> float:
        self.finished_at = (self.finished_at or time.monotonic()) if self.future.done() else None
        return time.monotonic() - self.finished_at if self.finished_at else 0.0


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
        self.under_way: deque[Chunk] = deque()
        self.threads, self.counted_at = 0, -REPORT_EVERY_S
        self.events: deque[tuple[float, Any]] = deque()
        self.notes: list[str] = []
        self.told_of_slow_link = False
        self.client.subscribe_topic("all", self.events.append)

    def check_workers(self) -> None:
        """Refuses at once what would fail later. Workers that join later check each chunk."""
        versions = self.client.run(*remote_call("program_version"), on_error="return")
        for worker, found in sorted(versions.items()):
            if isinstance(found, ImportError | FileNotFoundError):
                raise Refusal(f"worker {worker} lacks the lanebench wheel: {found}")
            # Any other error is a worker that is just leaving, or one whose first chunk will tell.
            if isinstance(found, str) and found != self.version:
                raise Refusal(
                    f"worker {worker} has lanebench {found} and the run has {self.version}; "
                    "install the same version everywhere"
                )

    def status(self) -> Message:
        """What every report says."""
        if time.monotonic() - self.counted_at >= REPORT_EVERY_S:
            self.threads, self.counted_at = sum(self.client.nthreads().values()), time.monotonic()
        while self.events:
            self.note_lost_worker(self.events.popleft()[1])
        notes, self.notes = self.notes, []
        return {"threads": self.threads, "notes": notes}

    def note_lost_worker(self, event: Any) -> None:
        if isinstance(event, dict) and event.get("action") == "remove-worker":
            keys = event.get("processing-tasks", ())
            if lost := [chunk.label for chunk in self.under_way if chunk.future.key in keys]:
                others = f" and {len(lost) - 1} more" if lost[1:] else ""
                self.notes.append(f"worker {event['worker']} was lost with {lost[0]}{others}")

    def share(self, parcel: bytes) -> None:
        # A task, and not scattered data, so that Dask can make it again when workers die.
        self.parcel = self.client.submit(bytes, parcel, pure=False)

    def submit(self, chunk: bytes, label: str) -> None:
        call = remote_call("run_chunk", self.version, chunk, self.parcel)
        future = self.client.submit(*call, key=f"run_chunk-{uuid.uuid4().hex}", retries=RETRIES)
        self.under_way.append(Chunk(future, label))

    def cancel(self) -> None:
        self.client.cancel([chunk.future for chunk in self.under_way])
        self.under_way.clear()

    def collect(self) -> bytes | None:
        for chunk in itertools.islice(self.under_way, FETCHES_AT_ONCE):
            if chunk.fetcher.ident is None:
                chunk.fetcher.start()
        oldest = self.under_way[0]
        oldest.fetcher.join(REPORT_EVERY_S)
        if self.client.status != "running":
            raise Refusal("the scheduler has gone")
        if oldest.fetcher.is_alive():
            if oldest.fetching_for_s() > SLOW_FETCH_S and not self.told_of_slow_link:
                self.notes.append(f"the link is slow: a result takes over {SLOW_FETCH_S} s to come")
                self.told_of_slow_link = True
            return None
        if isinstance(oldest.outcome, BaseException):
            if self.events:
                # The workers that were lost on the way are named first.
                return None
            raise Refusal(explain(oldest.outcome, oldest.label))
        if isinstance(oldest.outcome, str):
            raise Refusal(oldest.outcome)
        self.under_way.popleft()
        return oldest.outcome


def explain(error: BaseException, label: str) -> str:
    from distributed import KilledWorker

    if isinstance(error, KilledWorker):
        return (
            f"{error.allowed_failures + 1} workers died while they ran {label}, the last of them "
            f"{error.last_worker.address}. It may need more memory than a worker has, or its "
            "planner may kill the worker; see that worker's log, or run it without --cluster"
        )
    if isinstance(error, CancelledError):
        return f"the scheduler has gone or was restarted, and {label} with it"
    return f"{label} failed {RETRIES + 1} times; the last time, {error}"


def obey(bridge: Bridge, incoming: BinaryIO, outgoing: BinaryIO) -> None:
    bridge.check_workers()
    report(outgoing, {"type": "waiting", "status": bridge.status()})
    for line in incoming:
        order = json.loads(line)
        payload = incoming.read(order.get("bytes", 0))
        if order["type"] == "share":
            bridge.share(payload)
        elif order["type"] == "submit":
            bridge.submit(payload, order["label"])
        elif order["type"] == "cancel":
            bridge.cancel()
        elif (result := bridge.collect()) is None:
            report(outgoing, {"type": "waiting", "status": bridge.status()})
        else:
            report(
                outgoing,
                {"type": "result", "bytes": len(result), "status": bridge.status()},
                result,
            )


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
