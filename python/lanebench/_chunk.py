"""What runs on a Dask worker.

Other releases call these two functions by name, so their names and arguments must stay.
"""

import contextlib
import os
import select
import subprocess
import tempfile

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
            for part in (chunk, parcel):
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
        if process.wait() == 0:
            return b"".join(blocks)
        log.seek(0)
        said = log.read()[-4000:].decode(errors="replace").strip().removeprefix("error: ")
    if process.returncode == EXIT_REFUSED:
        return f"worker {worker.address}: {said}"
    raise RuntimeError(f"lanebench ended with status {process.returncode} on a worker: {said}")
