"""The command that checks an operator's invoice."""

from collections import Counter
from pathlib import Path
from typing import Annotated, get_args

import typer

import ledger.audit.invoice
from events.base import Refusal
from events.readers import Options, Report, read_rows
from ledger.audit.invoice import Against, Check, Finding, InvoiceLine
from ledger.audit.matching import Status
from ledger.core.errors import Refused
from ledger.core.money import money, to_major
from ledger.core.prose import listed
from services.cli.options import FormatOption, PeriodArgument, SchemeArgument, open_ledger
from services.cli.output import Format, progress, say, show, show_one, warn
from services.cli.reading import with_reading
from services.views import Record

app = typer.Typer()


@app.command()
@with_reading
def check_invoice(
    scheme: SchemeArgument,
    period: PeriodArgument,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table with `measure` or `code`, and `amount`.")],
    party: Annotated[str, typer.Option(help="The party that was invoiced.")],
    options: Options,
    against: Annotated[
        Against | None, typer.Option(help="Charges before caps, or lines after them. Default: by the table's codes.")
    ] = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Compare an operator's lines with this ledger: what matches, differs, is missing and is extra."""
    report = Report()
    rows = _read(file, options, report)
    with open_ledger() as book, book.read() as view, progress("Checking"):
        check = ledger.audit.invoice.check_invoice(view, scheme, period, party, rows, against)
        currency = view.schemes[scheme].currency
    not_compared = [*report.unused, *check.ignored]
    if report.unused:
        warn(f"Not compared: {listed(report.unused, 12)}. To compare a column, name it with --map FIELD=COLUMN.")
    if check.ignored:
        warn(f"Not compared: {listed(check.ignored)}, as this ledger knows none of the values.")
    counts = Counter(each.pairing.status for each in check.findings)
    invoiced = sum(each.pairing.claimed_minor for each in check.findings)
    expected = sum(each.pairing.expected_minor for each in check.findings)
    if form is Format.TABLE:
        _show_findings(check)
        say(
            f"\nAgainst the {check.against} of {party}: {counts['matches']:,} match, {counts['differs']:,} differ,"
            f" {counts['missing']:,} missing, {counts['extra']:,} extra."
            f"\nThe invoice comes to {money(invoiced, currency)}, and this ledger to {money(expected, currency)}."
        )
        return
    answer = {
        "against": check.against,
        "agrees": counts["matches"] == counts.total(),
        "counts": {status: counts[status] for status in get_args(Status)},
        "not_compared": not_compared,
        "currency": currency,
        "invoiced": to_major(invoiced),
        "expected": to_major(expected),
        "difference": to_major(invoiced - expected),
        "lines": (lines := list(map(_finding, check.findings))),
    }
    show_one(answer, form, "", lines)


def _read(file: Path, options: Options, report: Report) -> list[tuple[InvoiceLine, str]]:
    """A check that left out a row would mislead, so one bad row refuses the table."""
    rows = list(read_rows(file, InvoiceLine, options, report))
    if faults := [f"{row.where}: {row.reason}" for row in rows if isinstance(row, Refusal)]:
        raise Refused(*faults)
    if not rows:
        raise Refused(f"{file} has no lines, so nothing was checked")
    for where, reason in (*report.skipped.listed, *report.flags.listed):
        warn(f"{where}: {reason}")
    return [(row.value, row.where) for row in rows if not isinstance(row, Refusal)]


def _finding(finding: Finding) -> Record:
    pairing = finding.pairing
    first = pairing.claims[0] if pairing.claims else pairing.items[0]
    return {
        "status": pairing.status,
        "code": first.code,
        "date": first.date,
        "scope": first.scope or None,
        "invoiced": to_major(pairing.claimed_minor) if pairing.claims else None,
        "expected": to_major(pairing.expected_minor) if pairing.items else None,
        "difference": to_major(pairing.claimed_minor - pairing.expected_minor),
        "where": [claim.where for claim in pairing.claims],
        "ids": [item.id for item in pairing.items],
        "explanation": finding.explanation,
    }


def _show_findings(check: Check) -> None:
    """Every line, then the working of those that need a look."""
    records = list(map(_finding, check.findings))
    show((each | {"ids": listed(each["ids"], 1), "explanation": None} for each in records), Format.TABLE, "")
    for each in records:
        if each["status"] != "matches":
            say(f"\n{each['status'].capitalize()}: {each['code']}, {listed(each['where'] or each['ids'])}")
            say("\n".join(f"  {line}" for line in each["explanation"]))
