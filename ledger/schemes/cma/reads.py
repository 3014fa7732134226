"""R7, R8 and R9: meter reads that are submitted late."""

from collections.abc import Sequence

from events import cma
from ledger.core.findings import Findings
from ledger.core.money import money
from ledger.core.prose import counted
from ledger.core.subjects import Case
from ledger.schemes.cma.receipt import Submission
from ledger.schemes.cma.standing import Standing, standing_on
from ledger.schemes.cma.supply_point import supply_point
from ledger.schemes.cma.table import SW, Table

Read = cma.ProviderRead | cma.WholesalerRead | cma.MeterSwap

_PROVIDER_MEASURES = {"C": ("R9A", "R9C"), "R": ("R9A", "R9C"), "U": ("R9B", "R9C")}


def judge_read(
    read: Read, received: int, history: Sequence[Standing], case: Case, table: Table, found: Findings
) -> str | None:
    """By the standing data on its effective date. Returns what the read is waiting for, if it cannot be judged yet."""
    if (standing := standing_on(history, read.effective)) is None:
        return f"meter {read.meter} has no standing data for {read.effective}"
    if not standing.measured:
        return None
    if not isinstance(read, cma.ProviderRead):
        _extremely_late(_wholesaler_read(read, received, standing, table, found), standing, case, found)
    elif measures := _PROVIDER_MEASURES.get(read.read_type):
        Submission(table, read, read.lp, read.effective, received, f"{_named(read)}, effective").judge(found, measures)
    elif read.read_type in ("T", "S"):
        return _transfer_read(read, received, standing.spid or read.spid, case, table, found)
    return None


def _wholesaler_read(
    read: cma.WholesalerRead | cma.MeterSwap, received: int, standing: Standing, table: Table, found: Findings
) -> Submission:
    """R7. A swap is one transaction, and is judged once, as the old meter's E read."""
    read_type = "E" if isinstance(read, cma.MeterSwap) else read.read_type
    private = standing.treatment != "SWWater"
    detail = f" ({standing.treatment})" if private else " by an Accredited Entity" * read.accredited
    submission = Submission(table, read, SW, read.effective, received, f"{_named(read)}{detail}, effective")
    if read_type in ("I", "F", "E", "O", "X", "Y"):
        limit = "private" if private else "accredited" if read.accredited else "scottish_water"
        submission.judge(found, ("R7A", "R7B"), f"within.{limit}")
    elif read_type == "C" and not private:
        submission.judge(found, ("R7C", "R7D"))
    return submission


def _extremely_late(submission: Submission, standing: Standing, case: Case, found: Findings) -> None:
    """R8: NC × Level 2 to the CMA, and NC × (Level 3 − Level 2) to the responsible provider, if any (3.6)."""
    for standard in submission.missed(found, ("R8B" if standing.frequency == "monthly" else "R8A",)):
        late, span, spid = submission.elapsed - standard.within, max(standard.within, 1), standing.spid
        nc = -(-late // span)
        working = f"{counted(late, 'Business Day')} late / {span}, rounded up: NC = {nc}, ×"
        charge = submission.charge(standard, f"{working} {money(standard.charge_minor, 'GBP')}")
        found.charges.append(charge._replace(amount_minor=nc * standard.charge_minor))
        if spid and (lp := supply_point(case.file(("point", spid)), submission.table).responsible(submission.received)):
            why = f"{working} {money(standard.swlp_minor, 'GBP')} as an SWLP charge to {lp}, for SPID {spid}"
            swlp = submission.charge(standard, why)
            found.charges.append(
                swlp._replace(key=f"{swlp.key}\nSWLP", payee=lp, amount_minor=nc * standard.swlp_minor)
            )


def _transfer_read(
    read: cma.ProviderRead, received: int, spid: str, case: Case, table: Table, found: Findings
) -> str | None:
    """R9D and R9E."""
    registration = supply_point(case.file(("point", spid)), table).registration_known_at(read.at)
    if registration is None:
        return f"no T003.1 for SPID {spid} was received at or before the read"
    if not (read.read_type == "S" and registration.polr):
        what = f"{_named(read)}, Registration Start Date"
        Submission(table, read, read.lp, registration.effective, received, what).judge(found, ("R9D", "R9E"))
    return None


def _named(read: Read) -> str:
    if read.type == "T017.0":
        return f"Swap of meter {read.meter} for {read.new_meter}"
    return f"{read.read_type} read of meter {read.meter}"
