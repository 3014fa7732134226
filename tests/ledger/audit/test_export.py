import csv
import io
import subprocess
import sys
from collections import Counter
from decimal import Decimal
from pathlib import Path

import pytest
from beancount import loader
from beancount.core import data

from ledger.audit.beancount import beancount
from services.formats import to_json
from tests.support.driver import event, parameter, voided
from tests.support.opr import score, terms
from tests.support.water import Q1, first_quarter, late_read, settlements

NAMES = [
    "lp1",
    "Lp-1",
    "Lp 1",
    'O"Neill \\ Sons\\',
    "Eau d'Écosse",
    "水",
    "火",
    "=SUM(A1)",
    "a:b;c #d",
    "7",
    "A\u2028B",
]


def fill(book):
    """Charges, a reversal, documents with VAT and a payment."""
    reads = [late_read(f"N{index}", name, 21) for index, name in enumerate(NAMES)]
    book.take(*first_quarter(), *(each for read in reads for each in read), terms(VMM1=1), score("a", 1, 1))
    book.take(*settlements(Q1, **dict.fromkeys(NAMES, 5000)), parameter("cma", "vat_rate", 20))
    book.close("cma", Q1, "2024-07-05")
    book.take(voided(reads[0][1]), event("payment", scheme="cma", party="LP1", amount="12.34", date="2024-07-09"))


def exported(book, folder, scheme=None):
    with book.ledger.read() as view:
        (path := folder / "journal.beancount").write_text("".join(beancount(view, scheme)), "utf-8")
    return path


def bean_check(path):
    return subprocess.run([Path(sys.executable).with_name("bean-check"), "--no-cache", path], capture_output=True)


def balances(path):
    """As Beancount reads them, by scheme, book and the party's own name."""
    directives, errors, _ = loader.load_string(path.read_text("utf-8"))
    assert errors == []
    parties = {each.account: each.meta["party"] for each in directives if isinstance(each, data.Open)}
    found = Counter()
    for posting in (posting for each in data.filter_txns(directives) for posting in each.postings):
        found[*posting.account.lower().split(":")[1:3], parties[posting.account]] += posting.units.number
    return found


def test_bean_check_accepts_the_journal_with_the_ledgers_balances(any_book, tmp_path):
    fill(any_book)
    path = exported(any_book, tmp_path)
    checked = bean_check(path)
    assert (checked.returncode, checked.stderr) == (0, b"")
    found, liabilities = balances(path), any_book.liabilities(scheme="cma")
    for party in ["LP1", "LP2", *NAMES]:
        own = liabilities[party]
        expected = (own.position.accrued_minor, own.invoiced_minor, own.paid_minor)
        assert tuple(100 * found["cma", book, party] for book in ("accrued", "billed", "paid")) == expected
    assert [found["cma", book, "LP1"] for book in ("accrued", "billed", "paid")] == [30, 36, Decimal("12.34")]
    assert found["opr", "accrued", "Ofgem"] == -600


def test_bean_check_notices_a_balance_that_is_a_penny_out(any_book, tmp_path):
    any_book.take(*first_quarter())
    any_book.sql("UPDATE balances SET amount_minor = amount_minor + 1 WHERE payer = 'LP2'")
    checked = bean_check(exported(any_book, tmp_path))
    assert checked.returncode == 1
    assert b"Balance failed for 'Assets:Cma:Accrued:LP2'" in checked.stderr + checked.stdout


def test_one_scheme_or_an_empty_journal_can_be_exported(book, tmp_path):
    assert balances(exported(book, tmp_path)) == {}
    book.take(*first_quarter(), terms(VMM1=1), score("a", 1, 1))
    assert balances(exported(book, tmp_path, "opr")) == {
        ("opr", "accrued", "DCC"): 600,
        ("opr", "accrued", "Ofgem"): -600,
    }


@pytest.fixture
def loaded(cli, tmp_path):
    read = late_read("M9", "=LP", 21)
    for events in ([*first_quarter(), *read], [voided(read[1])]):
        (path := tmp_path / "events.jsonl").write_text("\n".join(map(to_json, events)))
        cli("ingest", path)


def test_the_csv_has_every_entry_and_no_formula(cli, loaded):
    rows = list(csv.DictReader(io.StringIO(cli("export").out)))
    assert [int(row["entry"]) for row in rows] == list(range(1, cli("status", "--format", "json").json["entries"] + 1))
    assert sum(Decimal(row["amount"]) for row in rows) == 40
    reversal = rows[-1]
    assert (reversal["payer"], reversal["amount"]) == ("'=LP", "-10.00")
    assert rows[int(reversal["reverses"]) - 1]["ref"] == reversal["ref"]


def test_the_command_writes_each_format(cli, loaded):
    assert "balance Assets:Cma:Accrued:LP1 30.00 ~ 0.00 GBP" in cli("export", "--format", "beancount").out
    assert len(cli("export", "--format", "json").json) == 6
    assert cli("export", "--scheme", "opr").out.startswith("entry,batch,recorded_at")
    assert cli("export", "--scheme", "water")[:2] == (1, "")
