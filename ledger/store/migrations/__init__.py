"""Alembic migrations. Once released, a migration never changes."""
