"""VAT on a line: at the day's rate on what is newly billed, and as it was charged on what is taken back."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from ledger.core.documents import Document, DocumentLine
from ledger.core.money import scaled
from ledger.core.prose import listed, number_text
from ledger.core.terms import Terms


def tax_name(currency: str) -> str:
    """What documents call it."""
    return "GST" if currency == "AUD" else "VAT"


def with_vat(line: DocumentLine, percent: Decimal, terms: Terms, earlier: Sequence[Document]) -> DocumentLine:
    """`earlier` are the party's documents whose lines this one restates."""
    history = [
        (document.number, each)
        for document in earlier
        for each in document.lines
        if (each.code, each.scope) == (line.code, line.scope)
    ]
    if line.in_revenue or not (percent or any(each.vat_minor for _, each in history)):
        return line
    included = line.code in terms.vat_included
    vat_minor, basis = _vat(line, percent, included, history)
    return line.model_copy(update={"vat_minor": vat_minor, "vat_included": included, "vat_basis": basis})


def _vat(
    line: DocumentLine, percent: Decimal, included: bool, history: Sequence[tuple[str, DocumentLine]]
) -> tuple[int, str]:
    rate, at_rate = Fraction(percent) / (100 + Fraction(percent) * included), f"{number_text(percent)}%"
    billed, charged = line.due_minor - line.amount_minor, sum(each.vat_minor for _, each in history)
    as_before = f"as on {listed([number for number, _ in history], 3)}"
    if billed and not line.due_minor:
        return -charged, as_before
    for number, each in reversed(history):
        if each.amount_minor == -line.amount_minor:  # A reversal matches to the penny, whatever the rate is now.
            return -each.vat_minor, f"as on {number}"
    if billed * line.amount_minor >= 0:
        return scaled(rate * line.amount_minor, 0), at_rate
    if billed * line.due_minor > 0:
        return scaled(Fraction(charged * line.amount_minor, billed), 0), as_before
    return scaled(rate * line.due_minor, 0) - charged, f"{at_rate}, and {as_before}"
