"""Australian electricity distribution: the AER's Service Target Performance Incentive Scheme (draft, December 2017)."""

from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from zoneinfo import ZoneInfo

from events import stpis
from events.base import Event
from events.common import Parameter
from ledger.core.billing import Billing
from ledger.core.catalogue import Catalogue
from ledger.core.scheme import Measure, Scheme
from ledger.core.subjects import File, Key
from ledger.core.terms import Terms
from ledger.schemes.stpis import close, reports, s_factor
from ledger.schemes.stpis.boundary import assess_boundary
from ledger.schemes.stpis.customer import assess_customer
from ledger.schemes.stpis.day import assess_day, assess_verdict
from ledger.schemes.stpis.incident import assess_incident, incident_key
from ledger.schemes.stpis.momentary import assess_recloses
from ledger.schemes.stpis.network import SYDNEY, Year, assess_network, assess_records, assess_year, network_in, year_key
from ledger.schemes.stpis.requests import assess_request
from ledger.schemes.stpis.stages import ends_too_soon, local_day, stated_customers
from ledger.schemes.stpis.tables import TABLES

MEASURES = [
    Measure("GSL-frequency", "STPIS 6.2(a)(1)", "Frequency of interruptions"),
    Measure("GSL-streetlight", "STPIS 6.2(a)(2)", "Streetlight repair"),
    Measure("GSL-connection", "STPIS 6.2(a)(3)", "New connections"),
    Measure("GSL-notice", "STPIS 6.2(a)(4)", "Notice of planned interruptions"),
    Measure("GSL-duration", "STPIS 6.2(a)(5)", "Duration of an interruption"),
    Measure("GSL-total-duration", "STPIS 6.2(a)(5)", "Total duration of interruptions"),
    Measure(s_factor.WHOLE, "STPIS Appendix C", "The s-factor"),
    Measure(s_factor.RELIABILITY, "STPIS 3", "The s-factor's reliability of supply component"),
    Measure(s_factor.CUSTOMER_SERVICE, "STPIS 5", "The s-factor's customer service component"),
]


def route(event: Event) -> list[Key]:
    match event:
        case stpis.Interruption():
            return [incident_key(event)]
        case stpis.Request() | stpis.Completion():
            return [("request", event.dnsp, event.reference)]
        case stpis.Daily():  # By calendar year, as the event alone does not say when its network's year starts.
            return [("daily", event.dnsp, str(event.date.year))]
        case stpis.Calls():
            return [("calls", event.dnsp, str(event.date.year))]
        case stpis.Feeder():
            return [("feeder", event.dnsp, event.feeder)]
        case stpis.YearEvent():
            return [("year", event.dnsp, event.year)]
        case stpis.Network():
            return [("network", event.dnsp)]
    raise TypeError(f"{event.type} is not an event of the STPIS")


def vet_interruption(record: stpis.Interruption, file: Callable[[Key], File]) -> str | None:
    if (network := network_in(file(("network", record.dnsp)))) is None:
        return None
    period = network.year(local_day(record, network))
    year = Year(network, period, file(year_key(record.dnsp, period)))
    return ends_too_soon(record, network.zone) or year.too_many(stated_customers(record), record.feeder_type)


def vet_parameter(ruling: Parameter, file: object) -> str | None:
    if ruling.name == "major_event_day.beta":
        beta = SCHEME.parameters.find(ruling.name).read(ruling.value)
        if isinstance(beta, Decimal) and beta < stpis.LEAST_BETA:
            return f"value of {ruling.name}: expected {stpis.LEAST_BETA} or more (Appendix D), not {ruling.value}"
    return None


def zone_of(event: stpis.NetworkEvent, file: Callable[[Key], File]) -> ZoneInfo | None:
    network = network_in(file(("network", event.dnsp)))
    return network.zone if network else None


SCHEME = Scheme(
    name="stpis",
    title="Service Target Performance Incentive Scheme",
    currency="AUD",
    zone=SYDNEY,
    operator="STPIS",  # A clearing account: the AER sets revenue, and takes and makes no payments.
    version=2,
    contracts=stpis.CONTRACTS,
    parameters=Catalogue(Path(__file__).with_name("parameters.toml")),
    measures=MEASURES,
    route=route,
    # A verdict goes back to its day's incidents. Customers come last, so that they are assessed once.
    assessors={
        "network": assess_network,
        "year": assess_year,
        "daily": assess_records,
        "calls": assess_records,
        "feeder": assess_records,
        "request": assess_request,
        "incident": assess_incident,
        "outage": assess_incident,
        "recloses": assess_recloses,
        "day": assess_day,
        "boundary": assess_boundary,
        "verdict": assess_verdict,
        "customer": assess_customer,
    },
    vets={"stpis.interruption": vet_interruption, "parameter": vet_parameter},
    zone_of=zone_of,
    billing=Billing(period=close.period, periods=close.periods, bill=close.bill, by_party=True, interim=True),
    terms=Terms(
        calendar=close.calendar,
        vat_included=["GSL"],  # Table 3's amounts include GST.
        in_revenue=["S_FACTOR"],
        for_scope=["GSL"],
    ),
    performance=reports.performance,
    positions=reports.positions,
    tables=TABLES,
)
