"""The job that writes the manual's tables."""

import pytest

from tables import pages
from tables.__main__ import TABLES


@pytest.mark.parametrize("name", [*TABLES, "bench-peers", "bench-tuners", "bench-overhead"])
def test_each_table_stands_once_in_the_manual(name):
    assert pages.page_of(name).suffix == ".md"


@pytest.fixture
def page(tmp_path, monkeypatch):
    monkeypatch.setattr(pages, "ROOT", tmp_path)
    return tmp_path / "README.md"


def test_only_the_text_between_the_markers_is_replaced(page):
    other = "<!-- one-more -->\nkept\n<!-- /one-more -->\n"
    page.write_text(f"before\n<!-- one -->\nold\n<!-- /one -->\n{other}", "utf-8")
    pages.write("one", pages.markdown(["name", "m/s²"], [[r"\1", -1.5], ["b", ""]]))
    table = "| name | m/s² |\n|---|--:|\n| \\1 | -1.5 |\n| b |  |"
    assert page.read_text("utf-8") == f"before\n<!-- one -->\n\n{table}\n\n<!-- /one -->\n{other}"


@pytest.mark.parametrize("text", ["<!-- one -->\n", 2 * "<!-- one -->\n<!-- /one -->\n"])
def test_markers_that_are_lost_or_repeated_are_refused(page, text):
    page.write_text(text, "utf-8")
    with pytest.raises(SystemExit, match="must stand once"):
        pages.write("one", "new")
    assert page.read_text("utf-8") == text
