"""Brings a database to the format that this release reads."""

from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import inspect

from ledger.core.errors import Refused
from ledger.store.database import Database
from ledger.store.migrations import FORMAT
from ledger.store.transaction import Transaction

if TYPE_CHECKING:
    from alembic.config import Config


def migrate(database: Database) -> None:
    with database.read() as tx:
        if stored_format(tx) == FORMAT:
            return

    from alembic import command
    from alembic.script import ScriptDirectory

    with database.write() as tx:
        config, found = alembic_config(tx), stored_format(tx)
        if found and found not in {each.revision for each in ScriptDirectory.from_config(config).walk_revisions()}:
            raise Refused(f"{database} is in format {found}, and this release reads up to {FORMAT}: upgrade it")
        command.upgrade(config, "head")


def stored_format(tx: Transaction) -> str | None:
    if not inspect(tx.connection).has_table("alembic_version"):
        return None
    return next((version for (version,) in tx.run("SELECT version_num FROM alembic_version")), None)


def alembic_config(tx: Transaction) -> "Config":
    from alembic.config import Config

    config = Config(attributes={"connection": tx.connection})
    config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    return config
