"""Logs, on standard error: a JSON object a line, or plain text on a terminal."""

import json
import logging
import sys
from datetime import UTC, datetime

from services.settings import Settings


class _Json(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


class _Text(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:  # noqa: N802
        """A user's text must not forge a line, or reach a terminal as escape codes."""
        return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in super().formatMessage(record))


def start_logging(settings: Settings) -> None:
    as_text = settings.log_format == "text" if settings.log_format else sys.stderr.isatty()
    handler = logging.StreamHandler()
    handler.setFormatter(_Text("%(asctime)s %(levelname)s %(message)s") if as_text else _Json())
    handler.addFilter(lambda record: record.name.startswith("services") or record.levelno >= logging.WARNING)
    logging.basicConfig(handlers=[handler])
    logging.captureWarnings(True)
    logging.getLogger("services").setLevel(settings.log_level.upper())
