"""Alembic migrations. Once released, a migration never changes."""

FORMAT = "0003"  # The newest migration. Knowing it saves importing Alembic on every start.
