"""GB electricity: Balancing and Settlement Code, Section S, Annex S-1, Performance Levels and Supplier Charges."""

from pathlib import Path

from events import bsc
from events.base import Event
from ledger.core.billing import Billing
from ledger.core.catalogue import Catalogue
from ledger.core.scheme import Measure, Scheme
from ledger.core.subjects import Key
from ledger.schemes.bsc import close, logs, price, repeats, rulings, runs
from ledger.schemes.bsc.annex import LONDON
from ledger.schemes.bsc.performance import performance
from ledger.schemes.bsc.positions import positions
from ledger.schemes.bsc.terms import TERMS

MEASURES = [
    Measure("SP08a", "Annex S-1 2.2.1, 3.2", "Non half hourly energy is settled on Annualised Advances"),
    Measure("SP08b", "Annex S-1 2.2.4, 3.3", "Half hourly energy of 100kW systems is settled on actual values"),
    Measure("SP08c", "Annex S-1 2.2.8, 3.4", "Other half hourly energy is settled on actual values"),
    Measure("SP09", "Annex S-1 2.3", "Few meters are settled on a default EAC (measured, never charged)"),
    Measure("SP02", "Annex S-1 2.5, 3.6.1", "The Performance Monitoring Log is updated in time"),
    Measure("MHHS-SF", "Annex S-1 2.6.2, 3.6.2", "MHHS energy is Accurate at the Initial run"),
    Measure("MHHS-RF", "Annex S-1 2.6.2, 3.6.2", "MHHS energy is Accurate at the Final Reconciliation run"),
]


def route(event: Event) -> list[Key]:
    match event:
        case bsc.Run():
            return [repeats.subject_of(event), runs.subject_of(event)]
        case bsc.Registration():
            return [("registration", event.gsp, event.supplier)]
        case bsc.Log():
            return [("log", event.month, event.gsp, event.supplier)]
        case bsc.Take():
            return [("takes", event.month, event.gsp)]
        case bsc.GroupTake():
            return [("group_take", event.year, event.gsp)]
        case bsc.Funding():
            return [("funding", event.month)]
        case bsc.Price():
            return [price.PRICES]
        case bsc.Rpi():
            return [("rpi", event.month)]
    raise TypeError(f"{event.type} is not an event of Annex S-1")


SCHEME = Scheme(
    name="bsc",
    title="BSC Annex S-1 Supplier Charges",
    currency="GBP",
    zone=LONDON,
    operator=bsc.PAB,
    contracts=bsc.CONTRACTS,
    parameters=Catalogue(Path(__file__).with_name("parameters.toml")),
    measures=MEASURES,
    route=route,
    assessors={
        "days": repeats.assess_days,
        "runs": runs.assess_runs,
        "pricing": price.assess_pricing,
        "registration": logs.assess_registration,
        "log": logs.assess_log,
    },
    vets={"parameter": rulings.vet_parameter, "suspension": rulings.vet_suspension},
    billing=Billing(period=close.month, periods=close.months, fix=price.fix, bill=close.bill),
    terms=TERMS,
    performance=performance,
    positions=positions,
)
