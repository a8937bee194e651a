"""Finding the `lanebench` program."""

import os
import shutil
import sys
import sysconfig

VARIABLE = "LANEBENCH_BIN"


def find_program() -> str:
    """The one that `LANEBENCH_BIN` names, or else this environment's, or else the `PATH`'s."""
    if named := os.environ.get(VARIABLE):
        return named
    schemes = (sysconfig.get_default_scheme(), sysconfig.get_preferred_scheme("user"))
    folders = [sysconfig.get_path("scripts", scheme) for scheme in schemes] + os.get_exec_path()
    if found := shutil.which("lanebench", path=os.pathsep.join(folders)):
        return found
    raise FileNotFoundError(
        f"there is no `lanebench` program; install the wheel, or set {VARIABLE}"
    )


def program_environment() -> dict[str, str]:
    """Makes the program's and its planners' Python this one, even if it was never activated."""
    search_path = os.pathsep.join([os.path.dirname(sys.executable), *os.get_exec_path()])
    return {"LANEBENCH_PYTHON": sys.executable, **os.environ, "PATH": search_path}
