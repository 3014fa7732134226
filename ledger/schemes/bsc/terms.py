"""Section 4's terms of collection, and 3.10. The receivables of every scheme work from such a declaration."""

from datetime import date

from events.bsc import PAB
from ledger.core.periods import Period, month_of
from ledger.core.rules import Rules
from ledger.core.terms import LateReports, Outages, Redetermination, Terms
from ledger.schemes.bsc.annex import calendar


def fund(code: str, scope: str) -> str:
    """4.1.11, 4.2.9: money is accounted for by GSP Group, and that of 4.2 apart from that of 4.1 (4.1.17, 4.2.14)."""
    if code.startswith("MHHS"):
        return f"{scope.rsplit(' ', 2)[0]} MHHS"  # The scope goes on to the segment and the run.
    return scope


def period_of_default(month: Period, received: date, rules: Rules) -> tuple[date, date]:
    """4.1.8(i): from the due date of the Relevant Report to that of the Next Report after its receipt."""
    start = end = _report_due(month, rules)
    while start < received and end <= received:
        month = month_of(month.day_after)
        end = _report_due(month, rules)
    return start, end


def invoice_day(month: Period) -> date:
    """3.10.4. The Board calculates each month's amounts by the end of the next (4.1.15, 4.2.12)."""
    return month_of(month.day_after).end


def _report_due(month: Period, rules: Rules) -> date:
    return calendar(rules, PAB).nth_after(month.end, rules.get(int, "report_days", month.start))


TERMS = Terms(
    vat_included=("NHH_SHARE", "FUNDING_SHARE", "MHHS_SHARE"),  # 4.1.18, 4.2.15
    fund=fund,
    # 4.2.6 has no counterpart of 4.1.8(c), so MHHS differences earn nothing.
    redetermination=Redetermination("base_rate", "Annex S-1 4.1.8(c)", ("CHARGES", "NHH_SHARE", "FUNDING_SHARE")),
    late_reports=LateReports(
        "default_interest_rate", "Annex S-1 4.1.8(b), 4.2.6(b)", ("CHARGES", "MHHS"), period_of_default
    ),
    outages=Outages("bsc_interest_rate", "Annex S-1 3.10, 4.1.9, 4.2.7", invoice_day),
)
