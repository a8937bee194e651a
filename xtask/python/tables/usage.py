"""`python usage.py FILE COMMAND...` runs a command, and writes what it used to the file.

A child's peak memory counts from its parent's, so the parent is this small process.
"""

import json
import resource
import subprocess
import sys
from pathlib import Path

if __name__ == "__main__":
    exit_code = subprocess.call(sys.argv[2:])
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    peak_mb = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    used = {"cpu_s": usage.ru_utime + usage.ru_stime, "peak_mb": peak_mb}
    Path(sys.argv[1]).write_text(json.dumps(used), "utf-8")
    sys.exit(exit_code)
