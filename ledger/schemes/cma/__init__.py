"""Scottish water: Market Code Subsidiary Document 0002, Performance Standards."""

from pathlib import Path

from events import cma
from events.base import Event
from events.common import Holiday, Parameter
from ledger.core.billing import Billing
from ledger.core.catalogue import Catalogue
from ledger.core.findings import Assessment
from ledger.core.scheme import Measure, Scheme
from ledger.core.subjects import Case, Key
from ledger.core.terms import Terms
from ledger.schemes.cma import close, reports
from ledger.schemes.cma.duties import judge_duties
from ledger.schemes.cma.meter import assess_meter
from ledger.schemes.cma.notices import judge_notices
from ledger.schemes.cma.table import CMA, LONDON, table_of

MEASURES = {
    "R1A": "Provider answers a new SPID",
    "R1B": "Provider answers a new SPID: second limit",
    "R2A": "New connection is notified",
    "R2B": "New connection is notified: second limit",
    "R3A": "Water connection is completed for a gap site or a change of use",
    "R5A": "Sewerage connection is completed for a gap site or a change of use",
    "R6A": "SPID status is updated",
    "R6B": "SPID status is updated: second limit",
    "R7A": "Scottish Water submits an I, F, E, O, X or Y read",
    "R7B": "Scottish Water submits an I, F, E, O, X or Y read: second limit",
    "R7C": "Scottish Water submits a C read",
    "R7D": "Scottish Water submits a C read: second limit",
    "R8A": "Extremely late read of a bi-annually read meter",
    "R8B": "Extremely late read of a monthly read meter",
    "R9A": "Provider submits a C or R read",
    "R9B": "Provider submits a U read",
    "R9C": "Provider submits a C, U or R read: second limit",
    "R9D": "Provider submits a T or S read after a transfer",
    "R9E": "Provider submits a T or S read after a transfer: second limit",
    "R10A": "Bi-annually read meter is read",
    "R10B": "Monthly read meter is read",
}


def route(event: Event) -> list[Key]:
    if isinstance(event, cma.Transaction) and event.rejected:  # 2.2
        return []
    if isinstance(event, (cma.ProviderRead, cma.Meter, cma.WholesalerRead)):
        return [("meter", event.meter)]
    if isinstance(event, (cma.Registration, cma.Vacancy)):  # Only meters' rules read these.
        return [("point", event.spid)]
    if isinstance(event, cma.MeterSwap):
        return [("meter", event.meter), ("meter", event.new_meter)]
    if isinstance(event, (cma.NewSpidForProvider, cma.SpidStatus)):
        return [("spid", event.spid), ("point", event.spid)]
    if isinstance(event, cma.SpidTransaction):
        return [("spid", event.spid)]
    if isinstance(event, cma.Settlement):
        return [("settlement", event.period)]
    raise TypeError(f"{event.type} is not an event of CSD0002")


def one_calendar(ruling: Holiday | Parameter, file: object) -> str | None:
    if ruling.party and (isinstance(ruling, Holiday) or ruling.name == "business_hours_end"):
        return "party: the Business Days of CSD0002 2.7 are the same for every party"
    return None


def assess_supply_point(case: Case) -> Assessment:
    table, found = table_of(case.rules), Assessment()
    judge_duties(case.own, table, table.today(case.clock), found)
    judge_notices(case.own, table, found)
    return found


SCHEME = Scheme(
    name="cma",
    title="CSD0002 Performance Standards",
    currency="GBP",
    zone=LONDON,
    operator=CMA,
    contracts=cma.CONTRACTS,
    parameters=Catalogue(Path(__file__).with_name("parameters.toml")),
    measures=[Measure(name, f"CSD0002 Table 1, {name}", about) for name, about in MEASURES.items()],
    route=route,
    assessors={"spid": assess_supply_point, "meter": assess_meter},
    vets={"holiday": one_calendar, "parameter": one_calendar},
    terms=Terms(calendar=lambda closing, books: table_of(books.rules).calendar),
    billing=Billing(period=close.quarter, periods=close.quarters, fix=close.fix, bill=close.bill),
    performance=reports.performance,
    positions=reports.positions,
    version=2,
)
