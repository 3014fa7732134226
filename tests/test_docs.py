"""The manual names every command, and its links lead somewhere."""

import re

from typer.main import get_command

from services.cli import app
from tests.support.processes import ROOT


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.M | re.S)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


def leads_somewhere(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


def test_every_command_is_in_its_table_once():
    listed = re.findall(r"^\|[\w ]+\| \[`([\w-]+)`\]\(", prose(ROOT / "docs" / "commands.md"), re.M)
    assert sorted(listed) == sorted(get_command(app).list_commands(None))


def test_every_relative_link_leads_to_a_file_and_its_heading():
    pages = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    links = [(page, link) for page in pages for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose(page))]
    assert links
    assert [f"{page.name}: {link}" for page, link in links if not leads_somewhere(page, link)] == []
