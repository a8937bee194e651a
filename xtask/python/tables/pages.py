"""Markdown tables, and their places in the manual: between `<!-- NAME -->` and `<!-- /NAME -->`."""

import os
import platform
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

ROOT = Path(__file__).parents[3]


def markdown(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A column whose cells all start with a number is set to the right."""
    cells = [[str(cell) for cell in row] for row in rows]
    columns = list(zip(heading, *cells, strict=True))
    rule = [
        "--:" if all(re.match(r"$|[+-]?\d", cell) for cell in column[1:]) else "---"
        for column in columns
    ]
    head, *body = (f"| {' | '.join(row)} |" for row in [heading, *cells])
    return "\n".join([head, f"|{'|'.join(rule)}|", *body])


def interval(value: float, low: float, high: float, form: str) -> str:
    return f"{value:{form}} ({low:{form}} to {high:{form}})"


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text() if cpuinfo.exists() else "")
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
        f"{platform.system()}, Python {platform.python_version()}"
    )


def _place(name: str) -> re.Pattern[str]:
    return re.compile(rf"(?<=<!-- {name} -->\n).*?(?=<!-- /{name} -->)", re.DOTALL)


def page_of(name: str) -> Path:
    """The one page that has these markers. Ask before a long measurement, so that none is lost."""
    pages = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    found = [page for page in pages for _ in _place(name).findall(page.read_text("utf-8"))]
    if len(found) != 1:
        raise SystemExit(
            f"error: `<!-- {name} -->` and `<!-- /{name} -->` must stand once in README.md and "
            f"docs/, and stand {len(found)} times"
        )
    return found[0]


def write(name: str, text: str) -> None:
    page = page_of(name)
    page.write_text(
        _place(name).sub(lambda _: f"\n{text.strip()}\n\n", page.read_text("utf-8")), "utf-8"
    )
