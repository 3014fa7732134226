"""An invoice, a credit note or a nil statement on paper, followed by its backing sheet."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date

from ledger.core.documents import Addressee, Document
from ledger.core.money import money
from ledger.core.prose import listed
from ledger.documents.backing import Backed
from ledger.explain.document import working
from ledger.receivables.vat import tax_name
from services.documents.paper import BODY, HEADING, LABEL, STRONG, TITLE, WIDTH, Cell, Column, Paper, cells

_MASTHEAD = (Column("", 60), Column("", 40, right=True))
_LINES = (Column("Item", 22), Column("For", 22), Column("Clause", 36), Column("Amount", 20, right=True))
_SUMS = (Column("Measure", 22), Column("For", 22), Column("Charges", 36, right=True), Column("Amount", 20, right=True))
_CHARGES = (
    Column("Date", 14),
    Column("Measure", 24),
    Column("Payer to payee", 24),
    Column("Charge", 21),
    Column("Status", 12),
    Column("Amount", 16, right=True),
)


def document_pdf(document: Document, backing: Sequence[Backed]) -> bytes:
    kind = document.kind.replace("_", " ").capitalize()
    paper = Paper(f"{kind} {document.number}", document.issuer_details.name, f"Chain head {document.chain_head}")
    dates = {"Date": document.date, "Due date": document.due_date, "Queries by": document.query_by}
    facts = {"Number": document.number, "Account": document.party, "Period": document.period}
    about = f"{kind} under {document.rulebook}" if document.title else document.rulebook
    masthead(paper, document.title or kind, about, *_bottom_line(document))
    letterhead(
        paper,
        (document.issuer_details, document.party_details),
        document.currency,
        facts | {name: day_cell(day) for name, day in dates.items() if day},
    )
    if document.backing.follows:
        paper.space(8)
        paper.text(f"Follows {document.backing.follows}. Each line is what is now due, less what was billed before.")
    _lines(paper, document)
    _totals(paper, document)
    if backing:
        _backing_sheet(paper, document, backing)
    return paper.finish()


def masthead(paper: Paper, title: str, about: str, label: str, amount: str) -> None:
    """The sum is at the top too, as the lines may run over several pages."""
    paper.row(cells(_MASTHEAD, (title, amount), TITLE))
    paper.row(cells(_MASTHEAD, (about, label)))
    paper.space(16)


def letterhead(paper: Paper, parties: tuple[Addressee, Addressee], currency: str, facts: dict[str, str]) -> None:
    halves = (Column("From", 1), Column("To", 1))
    paper.row(cells(halves, ("FROM", "TO"), LABEL))
    paper.row(
        cells(halves, [each.name for each in parties], STRONG),
        cells(halves, [_address(each, currency) for each in parties]),
    )
    paper.space(14)
    columns = [Column(name, 1) for name in facts]
    paper.row(cells(columns, [name.upper() for name in facts], LABEL))
    paper.row(cells(columns, list(facts.values())))


def sum_row(paper: Paper, label: str, amount: str, *, last: bool = False) -> None:
    style = HEADING if last else BODY
    paper.row([Cell(label, 0, WIDTH - 130, style, right=True), Cell(amount, 0, WIDTH, style, right=True)])
    paper.space(2)


def day_cell(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def _address(party: Addressee, currency: str) -> str:
    registration = party.vat_number and f"{tax_name(currency)} number {party.vat_number}"
    return "\n".join(filter(None, (party.address.strip(), registration)))


def _bottom_line(document: Document) -> tuple[str, str]:
    payable = document.payable_minor
    label = "Amount due" if payable > 0 else "Credit to you" if payable else "Nothing to pay"
    if not payable and (change := -document.in_revenue_minor):
        label, payable = f"Allowed revenue {'raised' if change > 0 else 'lowered'}, not a payment", change
    return f"{label} ({document.currency})", money(abs(payable), document.currency)


def _scoped(columns: Sequence[Column], scopes: Iterable[str]) -> Sequence[Column]:
    """A column with nothing in it has no heading."""
    return columns if any(scopes) else [each._replace(name="") if each.name == "For" else each for each in columns]


def _lines(paper: Paper, document: Document) -> None:
    paper.space(22)
    paper.table(_scoped(_LINES, (line.scope for line in document.lines)))
    for line in document.lines:
        paper.keep(50)
        amount = money(line.amount_minor, document.currency)
        paper.row(cells(_LINES, (line.code, line.scope, line.clause, amount)))
        paper.steps(working(line, document.currency), 0.85 * WIDTH)
        paper.rule()
    paper.end_table()


def _totals(paper: Paper, document: Document) -> None:
    currency, tax = document.currency, tax_name(document.currency)
    paper.keep(120)
    paper.space(4)
    taxed = any(line.added_vat_minor for line in document.lines)
    mixed = document.in_revenue_minor and document.payable_minor
    if taxed or mixed:
        sum_row(paper, "Total of the lines", money(document.total_minor, currency))
    if mixed:
        sum_row(paper, "Of which in allowed revenue, not cash", money(document.in_revenue_minor, currency))
    if taxed:
        sum_row(paper, f"{tax} added", money(document.added_vat_minor, currency))
    sum_row(paper, *_bottom_line(document), last=True)
    paper.space(12)
    for sentence in document.terms:
        paper.text(sentence)
    if included := document.included_vat_minor:
        paper.text(f'The lines marked "{tax} included" hold {money(included, currency)} of {tax} in all.')
    if any(line.amount_minor < 0 for line in document.lines):
        paper.text("A line with a minus sign is in your favour.")


def _backing_sheet(paper: Paper, document: Document, backing: Sequence[Backed]) -> None:
    currency, follows = document.currency, document.backing.follows
    paper.turn()
    paper.text("Backing sheet", HEADING)
    paper.text(
        f"Your charges for {listed(document.backing.periods)} as they stood at the close, before any cap. "
        + (f"Each status is against {follows}. " if follows else "")
        + "Reversed and waived charges are not counted."
    )
    paper.space(10)
    counts, sums = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    for each in backing:
        if each.stands:
            counts[each.measure, each.scope] += 1
            sums[each.measure, each.scope] += each.amount_minor
    paper.table(_scoped(_SUMS, (scope for _, scope in counts)))
    for key in sorted(counts):
        paper.row(cells(_SUMS, (*key, f"{counts[key]:,}", money(sums[key], currency))))
    paper.rule()
    paper.row(cells(_SUMS, ("All", "", f"{counts.total():,}", money(sums.total(), currency)), STRONG))
    paper.heading("Every charge")
    paper.table(_CHARGES)
    for each in backing:
        paper.keep(30 + 10 * min(len(each.why), 6))
        what, amount = f"{each.measure} {each.scope}", money(each.amount_minor, currency)
        texts = (day_cell(each.date), what, f"{each.payer} to {each.payee}", each.id, each.status, amount)
        paper.row(cells(_CHARGES, texts, BODY._replace(size=8, grey=0.1 if each.stands else 0.5)))
        paper.steps((each.clause, *each.why))
        paper.rule()
