"""British smart metering: Ofgem's Operational Performance Regime for the DCC, by its January 2021 draft Direction."""

from pathlib import Path

from events import opr
from ledger.core.billing import Billing
from ledger.core.catalogue import Catalogue
from ledger.core.scheme import Measure, Scheme
from ledger.schemes.opr import close, deductions, reports, rulings
from ledger.schemes.opr.year import LONDON, MEASURES, OFGEM

_PARAGRAPHS = {"SUM1": "9, 12", "SUM2": "8", "VMM1": "10, 13", "VMM2": "10, 13"}

SCHEME = Scheme(
    name="opr",
    title="Operational Performance Regime",
    currency="GBP",
    zone=LONDON,
    operator=OFGEM,
    contracts=opr.CONTRACTS,
    parameters=Catalogue(Path(__file__).with_name("parameters.toml")),
    measures=[
        Measure(name, f"OPR Direction {_PARAGRAPHS.get(name, '8, 11')}", about) for name, about in MEASURES.items()
    ],
    route=deductions.route,
    assessors={
        "terms": deductions.assess_terms,
        "measure": deductions.assess_measure,
        "early": deductions.assess_early,
    },
    vets={"parameter": rulings.vet_parameter, "suspension": rulings.vet_suspension},
    billing=Billing(period=close.year, periods=close.years, bill=close.bill, title="BMOPA statement", nil_returns=True),
    performance=reports.performance,
    positions=reports.positions,
)
