"""maturin, with one step before it. A wheel of maturin's holds a program or an extension, and ours
needs both, so the extension is built here and packed as a file of the package.

Run as a script, it only builds the extension into this checkout's package, for the tests.
"""

import json
import os
import shutil
import subprocess
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
EXTENSION = HERE / "lanebench" / ("_native.pyd" if os.name == "nt" else "_native.abi3.so")


def build_extension() -> None:
    # The whole workspace is selected so that the program and this build share their dependencies.
    flags = "--release --locked --workspace --lib --features lanebench-gym/extension"
    cargo = [os.environ.get("CARGO", "cargo"), "build", "--message-format=json-render-diagnostics"]
    output = subprocess.check_output([*cargo, *flags.split()], cwd=HERE.parent)
    library = next(
        message["filenames"][0]
        for message in map(json.loads, output.splitlines())
        if message.get("target", {}).get("name") == "lanebench_gym"
    )
    # Writing over it would crash a Python that has it loaded.
    EXTENSION.unlink(missing_ok=True)
    shutil.copy(library, EXTENSION)


def build_sdist(*_: Any, **__: Any) -> str:
    raise SystemExit("lanebench's wheel is built from a checkout: run `pip wheel ./python`")


def __getattr__(name: str) -> Any:
    """maturin's hook of that name."""
    import maturin

    hook = getattr(maturin, name)

    def with_extension(*arguments: Any, **keywords: Any) -> Any:
        build_extension()
        os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"
        return hook(*arguments, **keywords)

    return with_extension if name in ("build_wheel", "build_editable") else hook


if __name__ == "__main__":
    build_extension()
