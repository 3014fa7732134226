"""R7, R8 and R9: meter reads that are submitted late."""

from collections.abc import Callable

from events import cma
from ledger.core.findings import Findings
from ledger.core.money import money
from ledger.core.prose import counted
from ledger.schemes.cma.receipt import Submission
from ledger.schemes.cma.standing import Standing
from ledger.schemes.cma.supply_point import SupplyPoint
from ledger.schemes.cma.table import SW, Table

Points = Callable[[str], SupplyPoint]

_PROVIDER_MEASURES = {"C": ("R9A", "R9C"), "R": ("R9A", "R9C"), "U": ("R9B", "R9C")}


def judge_wholesaler_read(
    read: cma.WholesalerRead | cma.MeterSwap,
    received: int,
    standing: Standing,
    points: Points,
    table: Table,
    found: Findings,
) -> None:
    """A swap is one transaction, and is judged once, as the old meter's E read."""
    if isinstance(read, cma.MeterSwap):
        read_type, what = "E", f"Swap of meter {read.meter} for {read.new_meter}"
    else:
        read_type, what = read.read_type, f"{read.read_type} read of meter {read.meter}"
    private = standing.treatment != "SWWater"
    what += f" ({standing.treatment})" if private else " by an Accredited Entity" * read.accredited
    submission = Submission(table, read, SW, read.effective, received, lambda: f"{what}, effective")
    if read_type in ("I", "F", "E", "O", "X", "Y"):
        limit = "private" if private else "accredited" if read.accredited else "scottish_water"
        submission.judge(found, "R7A", "R7B", limit=f"within.{limit}")
    elif read_type == "C" and not private:
        submission.judge(found, "R7C", "R7D")
    _extremely_late(submission, standing.spid or read.spid, standing, points, found)


def _extremely_late(
    submission: Submission, spid: str | None, standing: Standing, points: Points, found: Findings
) -> None:
    """R8: NC × Level 2 to the CMA, and NC × (Level 3 − Level 2) to the responsible provider, if any (3.6)."""
    if not (standard := submission.missed(found, "R8B" if standing.frequency == "monthly" else "R8A")):
        return
    late, span = submission.elapsed - standard.within, max(standard.within, 1)
    nc = -(-late // span)
    working = f"{counted(late, 'Business Day')} late / {span}, rounded up: NC = {nc}, ×"
    charge = submission.charge(standard, f"{working} {money(standard.charge_minor, 'GBP')}")
    found.charges.append(charge._replace(amount_minor=nc * standard.charge_minor))
    if spid and (provider := points(spid).responsible(submission.received)):
        why = f"{working} {money(standard.swlp_minor, 'GBP')} as an SWLP charge to {provider}, for SPID {spid}"
        swlp = submission.charge(standard, why)
        found.charges.append(
            swlp._replace(key=f"{swlp.key}\nSWLP", payee=provider, amount_minor=nc * standard.swlp_minor)
        )


def judge_provider_read(
    read: cma.ProviderRead, received: int, points: Points, table: Table, found: Findings
) -> str | None:
    """Returns what the read is waiting for, if it cannot be judged yet."""

    def what() -> str:
        return f"{read.read_type} read of meter {read.meter}"

    if measures := _PROVIDER_MEASURES.get(read.read_type):
        Submission(table, read, read.lp, read.effective, received, lambda: f"{what()}, effective").judge(
            found, *measures
        )
    elif read.read_type in ("T", "S"):
        if (registration := points(read.spid).registration_known_at(read.at)) is None:
            return f"no T003.1 for SPID {read.spid} was received at or before the read"
        if not (read.read_type == "S" and registration.polr):
            submission = Submission(
                table, read, read.lp, registration.start, received, lambda: f"{what()}, Registration Start Date"
            )
            submission.judge(found, "R9D", "R9E")
    return None
