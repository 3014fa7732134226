"""Runs migrations inside the transaction that `ledger.store.schema` holds, so that they are all or nothing."""

from alembic import context

context.configure(connection=context.config.attributes["connection"])
context.run_migrations()
