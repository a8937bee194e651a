"""What runs on a Dask worker.

Other releases call the first two functions by name, so their names and arguments must stay.
"""

import contextlib
import os
import select
import signal
import subprocess
import tempfile
from typing import Any

from ._program import find_program, program_environment

EXIT_REFUSED = 2


def program_version() -> str:
    """The version of this worker's `lanebench` program."""
    said = subprocess.run([find_program(), "--version"], capture_output=True, check=True, text=True)
    return said.stdout.split()[-1]


def run_chunk(version: str, chunk: bytes, parcel: bytes) -> bytes | str:
    """The chunk's result, or the reason why it was refused. Dask retries whatever is raised."""
    from distributed import get_worker

    worker = get_worker()
    try:
        status, output, said = drive(version, (chunk, parcel), worker)
    except OSError as error:
        raise RuntimeError(f"worker {worker.address} could not run lanebench: {error}") from None
    if status == 0:
        return output
    if status == EXIT_REFUSED:
        return f"worker {worker.address}: {said}"
    ending = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
    hint = ", as happens when memory runs out" if status == -signal.SIGKILL else ""
    last_words = f": {said}" if said else ""
    raise RuntimeError(f"lanebench on worker {worker.address} {ending}{hint}{last_words}")


def drive(version: str, parts: tuple[bytes, bytes], worker: Any) -> tuple[int, bytes, str]:
    """The program's exit status, its output and the end of its log."""
    task = worker.state.tasks.get(worker.get_current_task())
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(
            [find_program(), "worker"],
            env=program_environment(),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
        ) as process,
    ):
        assert process.stdin and process.stdout
        # A program of another version stops reading after the first line, and says why.
        with contextlib.suppress(BrokenPipeError):
            process.stdin.write(f"{version}\n".encode())
            for part in parts:
                process.stdin.write(len(part).to_bytes(8, "little"))
                process.stdin.write(part)
            process.stdin.flush()
        blocks: list[bytes] = []
        poller = select.poll()
        poller.register(process.stdout, select.POLLIN)
        while blocks[-1:] != [b""] and getattr(task, "state", None) != "cancelled":
            if poller.poll(500):
                blocks.append(os.read(process.stdout.fileno(), 1 << 20))
        # The input has stayed open until now, because the program stops when it closes.
        with contextlib.suppress(BrokenPipeError):
            process.stdin.close()
        status = process.wait()
        log.seek(0)
        said = log.read()[-4000:].decode(errors="replace").strip().removeprefix("error: ")
    return status, b"".join(blocks), said
