"""R2 and R6: Scottish Water's notices of a new connection, and of a change in a supply point's status."""

from events import cma
from ledger.core.findings import Assessment, Remark
from ledger.core.subjects import File, latest
from ledger.schemes.cma.receipt import Submission
from ledger.schemes.cma.table import LONDON, SW, Table


def judge_notices(file: File, table: Table, found: Assessment) -> None:
    for fact in file.facts:
        match fact:
            case cma.ConnectionComplete(type="T007.0"):
                _new_connection(fact, file, table, found)
            case cma.SpidStatus(type="T015.0", status="TDISC" | "PDISC" | "REC"):
                _submission(fact, table, fact.status).judge(found, ("R6A", "R6B"))


def _new_connection(notice: cma.ConnectionComplete, file: File, table: Table, found: Assessment) -> None:
    notified = latest(file.of(cma.NewSpidForWholesaler), LONDON)
    connection = notice.connection or (notified.connection if notified else None)
    if connection is None:
        found.remarks.append(Remark("waiting", notice.id, f"no T002.1 gives the connection type of SPID {notice.spid}"))
    elif connection == "new":
        limit = "within.accredited" if notice.accredited else "within.scottish_water"
        what = "New connection" + " by an Accredited Entity" * notice.accredited
        _submission(notice, table, what).judge(found, ("R2A", "R2B"), limit)


def _submission(notice: cma.ConnectionComplete | cma.SpidStatus, table: Table, what: str) -> Submission:
    received = table.day_of(notice.at)
    return Submission(table, notice, SW, notice.effective, received, f"{what} at SPID {notice.spid}, effective")
