"""Tells the user what became of their files."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import typer

from events.base import Refusal
from events.parsing import decode
from events.readers.report import Flag, Report
from ledger.core.errors import Refused
from ledger.engine.intake import Receipt
from services import views
from services.cli.output import Format, show_one, warn
from services.views import Record

_MOST_LISTED = 20
_WIDEST_SAMPLE = 400


@dataclass
class Loaded:
    receipt: Receipt = field(default_factory=Receipt)
    reports: list[Report] = field(default_factory=list)
    unreadable: list[Refusal] = field(default_factory=list)  # Whole files. Each reason names its file.
    notes: list[str] = field(default_factory=list)


def show_loaded(loaded: Loaded, counts: dict[str, int], form: Format, *, dry_run: bool = False) -> None:
    """Exits with 1 if anything was refused."""
    faults, refused = [each.reason for each in loaded.unreadable], loaded.receipt.refused
    if not loaded.reports:
        raise Refused(*faults)
    flags = [flag for report in loaded.reports for flag in report.flags.listed]
    flagged = sum(report.flags.count for report in loaded.reports)
    totals = counts | {"refused": len(refused) + len(faults)}
    summary = ", ".join(f"{count:,} {name}" for name, count in totals.items())
    details = [
        *(line for report in loaded.reports for line in _left_out(report)),
        *_listed("Check", flags, flagged),
        *_listed("Refused", refused, len(refused)),
        *loaded.notes,
    ]
    lines = [summary, *details]
    if dry_run:
        accounts = (line for report in loaded.reports for line in _account(report))
        lines = [*accounts, *details, f"A dry run, so nothing was taken. It would give: {summary}"]
    record = {
        **counts,
        "refused": list(map(views.refusal, [*refused, *loaded.unreadable])),
        "flagged": flagged,
        "flags": [flag._asdict() for flag in flags],
        "files": list(map(_record, loaded.reports)),
        "dry_run": dry_run,
    }
    show_one(record, form, "\n".join(lines), [totals])
    unsaid = {Format.TABLE: [], Format.JSON: loaded.notes, Format.CSV: details}[form]
    for line in [*unsaid, *(f"chargebook: {fault}" for fault in faults)]:
        warn(line)
    if totals["refused"]:
        raise typer.Exit(1)


def _record(report: Report) -> Record:
    return {
        "file": report.file,
        "read_as": report.form,
        "fields": report.fields,
        "unused_columns": report.unused,
        "skipped": [flag._asdict() for flag in report.skipped.listed],
        "filtered": report.filtered,
        "sample": [{"where": where, "event": decode(text)} for text, where in report.sample],
    }


def _account(report: Report) -> Iterator[str]:
    yield f"{report.file}: {', '.join(report.form)}"
    width = max(map(len, report.fields), default=0)
    yield from (f"  {name:{width}}  {source}" for name, source in report.fields.items())
    if report.sample:
        yield "The first events:"
    for text, where in report.sample:
        yield f"  {where}  {' '.join(text[:_WIDEST_SAMPLE].splitlines())}{'...' * (len(text) > _WIDEST_SAMPLE)}"


def _left_out(report: Report) -> Iterator[str]:
    if report.unused:
        more = ", ..." * (len(report.unused) > 3 * _MOST_LISTED)
        yield f"Columns not used in {report.file}: {', '.join(map(repr, report.unused[: 3 * _MOST_LISTED]))}{more}"
    if report.filtered:
        yield f"Rows of {report.file} left out by --only and --skip: {report.filtered:,}"
    yield from _listed("Not data", report.skipped.listed, report.skipped.count)


def _listed(heading: str, items: Sequence[Flag | Refusal], count: int) -> Iterator[str]:
    if count:
        yield f"{heading}:"
    yield from (f"  {item.where}: {item.reason}" for item in items[:_MOST_LISTED])
    if count > _MOST_LISTED:
        yield f"  and {count - _MOST_LISTED:,} more; see --format json"
