"""A party's statement of account on paper."""

from collections.abc import Iterable, Sequence

from ledger.core.money import money, to_minor
from ledger.receivables.interest import total_minor
from ledger.receivables.statement import Statement, aged, days_overdue
from services.documents import records
from services.documents.paper import SMALL, Column, Paper, cells
from services.documents.pdf import day_cell, letterhead, masthead, sum_row


def statement_pdf(statement: Statement) -> bytes:
    def amount(amount_minor: int) -> str:
        return money(amount_minor, statement.currency)

    account, day = statement.account, day_cell(statement.account.on)
    paper = Paper(f"Statement of account, {day}", statement.issuer.name, f"Chain head {statement.chain_head}")
    rate = "not set" if statement.rate is None else f"{statement.rate:f}% a year"
    facts = {"Account": account.party, "As on": day, "Currency": statement.currency, "Late-payment interest": rate}
    whose = "In your favour" if account.balance_minor < 0 else "Balance"
    masthead(paper, "Statement of account", statement.rulebook, whose, amount(abs(account.balance_minor)))
    letterhead(paper, (statement.issuer, statement.addressee), statement.currency, facts)
    paper.space(18)
    for label, amount_minor in records.summary(statement):
        sum_row(paper, label, amount(amount_minor), last=label == "Balance")
    ages = {age.replace("_", " "): amount(amount_minor) for age, amount_minor in aged(account).items()}
    _table(paper, "Aged debt", [Column(age, 1, right=True) for age in ages], [list(ages.values())])
    _table(
        paper,
        "Unpaid invoices",
        _columns(("Number", "Due date"), ("Days overdue", "Invoiced", "Unpaid")),
        (
            (
                each.document.number,
                day_cell(each.document.pay_by),
                str(days_overdue(each, account.on)),
                amount(each.document.payable_minor),
                amount(each.unpaid_minor),
            )
            for each in account.invoices
            if each.unpaid_minor
        ),
    )
    _table(
        paper,
        "Movements",
        _columns(("Date", "What", "Reference"), ("Amount", "Balance")),
        (
            (
                day_cell(each["date"]),
                each["kind"].replace("_", " ").capitalize(),
                each["reference"],
                amount(to_minor(each["amount"])),
                amount(to_minor(each["balance"])),
            )
            for each in records.movements(account)
        ),
    )
    for earned in (statement.late_payment, *statement.other_interest):
        if earned_minor := total_minor(earned.accruals):
            paper.heading(f"Interest for {earned.kind}: {amount(earned_minor)}")
            paper.steps((earned.clause, *(each.text(statement.currency) for each in earned.accruals)))
    if statement.queries:
        paper.heading("Open queries")
        for each in statement.queries:
            paper.text(f"{each.query.id}, on {each.query.document}, raised {day_cell(each.query.date)}")
        paper.text("A query is no reason to withhold payment.", SMALL)
    return paper.finish()


def _columns(texts: Iterable[str], figures: Iterable[str]) -> list[Column]:
    return [*(Column(name, 1) for name in texts), *(Column(name, 1, right=True) for name in figures)]


def _table(paper: Paper, heading: str, columns: Sequence[Column], rows: Iterable[Sequence[str]]) -> None:
    for index, row in enumerate(rows):
        if not index:
            paper.heading(heading)
            paper.table(columns)
        paper.row(cells(columns, row))
        paper.rule()
