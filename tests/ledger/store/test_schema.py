import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlmodel import SQLModel

from ledger.book import Ledger
from ledger.core.errors import Refused
from ledger.store.migrations import FORMAT
from ledger.store.schema import alembic_config
from ledger.store.service import SERVICE
from tests.support.driver import event


def test_the_migrations_build_the_tables_that_the_models_describe(any_book):
    assert {model.__tablename__ for model in SERVICE} < SQLModel.metadata.tables.keys()
    with any_book.ledger.database.read() as tx:
        assert compare_metadata(MigrationContext.configure(tx.connection), SQLModel.metadata) == []
        assert ScriptDirectory.from_config(alembic_config(tx)).get_current_head() == FORMAT


def test_a_ledger_from_a_later_release_is_refused(any_book):
    any_book.take(event("party", party="LP1", name="One"))
    any_book.sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(Refused, match="format 9999"):
        Ledger(any_book.url)
