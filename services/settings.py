"""Settings, from CHARGEBOOK_ variables in the environment."""

from pathlib import Path
from typing import TYPE_CHECKING, Literal

from platformdirs import user_data_path
from pydantic import Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from ledger.core.errors import Refused

if TYPE_CHECKING:
    from ledger.book import Ledger


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="CHARGEBOOK_", env_ignore_empty=True)

    home: Path = Field(default_factory=lambda: user_data_path("chargebook", appauthor=False))
    database_url: str | None = None
    redis_url: str | None = None
    batch_size: int = Field(default=8000, ge=1, le=100_000)
    reclaim_after_s: float = Field(default=5, ge=0)
    close_after_days: int | None = Field(default=None, ge=0, le=3660)  # Unset, nothing closes by itself.
    warn_within_days: int = Field(default=3, ge=0, le=366)
    outgoing_kept: int = Field(default=100_000, ge=1)
    host: str = "127.0.0.1"
    port: int = Field(default=8000, ge=0, le=65535)
    worker_port: int | None = Field(default=None, ge=0, le=65535)  # Unset, a worker does not listen.
    log_format: Literal["json", "text"] | None = None  # Unset, text on a terminal and JSON elsewhere.
    log_level: Literal["info", "warning", "error"] = "info"

    def folder(self, *names: str) -> Path:
        """The home folder or one inside it, made for this user alone if it is new."""
        path = self.home.expanduser().absolute()
        try:
            path.mkdir(mode=0o700, parents=True, exist_ok=True)
            for name in names:
                (path := path / name).mkdir(mode=0o700, exist_ok=True)
        except OSError as fault:
            raise Refused(f"the folder {path} cannot be used: {fault.strerror}") from None
        return path

    def database(self) -> Path | str:
        """Its URL, or else the embedded database's file."""
        return self.database_url or self.folder() / "ledger.db"

    def open_ledger(self) -> "Ledger":
        from ledger.book import Ledger  # With SQLAlchemy, which `status` does without.
        from ledger.store.database import sqlite_url

        where = self.database()
        return Ledger(sqlite_url(where) if isinstance(where, Path) else where)


def load_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as faults:
        raise Refused(
            *(f"CHARGEBOOK_{str(each['loc'][0]).upper()}: {each['msg']}" for each in faults.errors())
        ) from None
