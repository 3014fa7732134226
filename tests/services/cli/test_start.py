"""A command imports only what it needs, and `status` gives the same answer without opening the ledger in full."""

import re
import sqlite3
import subprocess
import sys
from collections import Counter
from contextlib import closing
from dataclasses import replace
from importlib import import_module
from pkgutil import iter_modules

import pytest
from typer.main import get_group

import services.cli
from ledger.glance import REMARKED, glance
from ledger.schemes import installed
from ledger.status import remarks
from ledger.store.database import Database, sqlite_url
from services.cli import COMMANDS
from tests.ledger.schemes.cma.market import meter, read
from tests.support.driver import Driver, event
from tests.support.processes import environment, free_port


def fill(book):
    stray = event("payment", scheme="bsc", party="A", amount="5", date="2024-05-01", invoice="BSC-000009")
    book.take(meter(), read("X", "2024-04-30", "2024-05-09"), stray, as_of="2024-05-31")
    book.offer(meter(frequency="daily"))


def test_the_table_of_commands_is_what_the_modules_hold_and_help_lists_them_all(cli):
    modules = {each.name: import_module(f"services.cli.{each.name}") for each in iter_modules(services.cli.__path__)}
    held = {name: tuple(get_group(each.app).commands) for name, each in modules.items() if hasattr(each, "app")}
    assert held == COMMANDS
    listed = re.findall(r"^  ([\w-]+) ", cli("--help").out.partition("Commands:")[2], re.M)
    assert listed == [name for names in COMMANDS.values() for name in names]


def test_a_mistyped_command_gets_a_suggestion(cli):
    result = cli("statsu")
    assert result.status == 2 and "Did you mean 'status'" in result.err


@pytest.mark.parametrize("by_url", [False, True])
def test_status_of_an_existing_ledger_does_not_import_sqlalchemy(tmp_path, by_url):
    with Driver(sqlite_url(tmp_path / "ledger.db")) as book:
        fill(book)
    settings = environment(database_url=f"sqlite:///{tmp_path}/ledger.db") if by_url else environment(home=tmp_path)
    command = [sys.executable, "-X", "importtime", "-m", "services", "status"]
    done = subprocess.run(command, env=settings, capture_output=True, text=True, check=True)
    imported = set(re.findall(r"\| +(\w+)", done.stderr))
    assert re.search(r"events +3\n", done.stdout) and "typer" in imported
    assert not imported & {"sqlalchemy", "sqlmodel", "holidays", "psycopg"}
    assert [each.name for each in tmp_path.glob("ledger.db*")] == ["ledger.db"]


def test_a_glance_agrees_with_the_open_ledger(any_book):
    assert glance(any_book.url, installed()) == (str(any_book.ledger.database), any_book.status())
    fill(any_book)
    name, found = glance(any_book.url, installed())
    assert (name, found) == (str(any_book.ledger.database), any_book.status())
    with any_book.ledger.read() as view:
        kinds = Counter(remark.kind for _, remark in remarks(view))
    assert (found.events, found.refused, found.waiting) == (3, 1, kinds["waiting"])
    assert found.waiting and found.clocks["cma"]


def test_a_glance_hides_the_password(postgres_url):
    url = Database(postgres_url).url
    url = url.set(drivername="postgresql", password=url.password or "secret")
    with Driver(url.render_as_string(hide_password=False)) as book:
        name, _ = glance(book.url, installed())
        assert name == str(book.ledger.database) and ":***@" in name


def test_remarks_are_counted_from_their_index(book):
    with book.ledger.read() as view:
        assert "ix_subjects_remarks" in str(view.tx.run(f"EXPLAIN QUERY PLAN {REMARKED}"))


def test_a_ledger_that_is_missing_or_outdated_must_be_opened(database_url):
    assert glance(database_url, installed()) is None
    with Driver(database_url) as book:
        fill(book)
    first, *others = installed()
    assert glance(database_url, [first, *others])
    assert glance(database_url, [replace(first, version=first.version + 1), *others]) is None


def test_status_makes_a_missing_ledger_and_says_why_it_cannot_read_one(cli, home, monkeypatch):
    made = cli("status")
    assert made.status == 0 and cli("status") == made
    with closing(sqlite3.connect(home / "ledger.db")) as connection, connection:
        connection.execute("UPDATE alembic_version SET version_num = '9999'")
    assert "is in format 9999" in cli("status").err
    (home / "ledger.db").write_text("not a ledger" * 100)
    assert "failed: file is not a database" in cli("status").err
    for url, reason in [("nonsense", "URL must be"), (f"postgresql://a:secret@127.0.0.1:{free_port()}/b", "failed")]:
        monkeypatch.setenv("CHARGEBOOK_DATABASE_URL", url)
        result = cli("status")
        assert result.status == 1 and reason in result.err and "secret" not in result.err
