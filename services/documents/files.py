"""Documents as files in a folder. They are copies: the record is the database."""

import logging
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from uuid import uuid4

from ledger.book import Ledger
from ledger.core.errors import Refused, Unavailable
from ledger.documents import Document
from ledger.documents.backing import Backed, backing_sheets
from services.documents import render_backed
from services.settings import Settings

log = logging.getLogger(__name__)

FORMS = ("pdf", "csv", "json")

# A close stays quick: beyond these, its files are made only on request.
_MOST_DOCUMENTS = 200
_MOST_CHARGES = 5000


def write_files(
    ledger: Ledger,
    documents: Sequence[Document],
    folder: Path,
    forms: Collection[str] = FORMS,
    progress: Callable[[int], None] = lambda done: None,
) -> list[Path]:
    with ledger.read() as view:
        sheets = backing_sheets(view, documents)
    return _write(documents, sheets, folder, forms, progress)


def file_issued(ledger: Ledger, documents: Sequence[Document], settings: Settings) -> Path | None:
    """After a close has committed. Returns the folder, or None if there was nothing to write, or too much."""
    if not 0 < len(documents) <= _MOST_DOCUMENTS:
        return None
    with ledger.read() as view:
        sheets = backing_sheets(view, documents)
    if sum(map(len, sheets.values())) > _MOST_CHARGES:
        return None
    folder = settings.folder("documents")
    _write(documents, sheets, folder, FORMS, lambda done: None)
    return folder


def file_unattended(ledger: Ledger, documents: Sequence[Document], settings: Settings) -> None:
    """For a service. The close has committed, so a file that cannot be written is only logged."""
    try:
        file_issued(ledger, documents, settings)
    except (Refused, Unavailable) as fault:
        log.warning("the documents are issued, but %s; `chargebook documents --to` writes their files", fault)


def write_whole(path: Path, content: bytes) -> None:
    """A file is either as it was or complete, whenever the process dies."""
    part = path.with_name(f".{uuid4().hex}.part")
    try:
        part.write_bytes(content)
        part.replace(path)
    except OSError as fault:
        if part.exists():
            part.unlink()
        raise Refused(f"{path} cannot be written: {fault.strerror}") from None


def _write(
    documents: Sequence[Document],
    sheets: Mapping[str, Sequence[Backed]],
    folder: Path,
    forms: Collection[str],
    progress: Callable[[int], None],
) -> list[Path]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as fault:
        raise Refused(f"the folder {folder} cannot be used: {fault.strerror}") from None
    paths = []
    for document in documents:
        for form in forms:
            paths.append(folder / f"{document.number}.{form}")  # No user's text is ever part of a path.
            write_whole(paths[-1], render_backed(document, sheets[document.number], form))
        progress(1)
    return paths
