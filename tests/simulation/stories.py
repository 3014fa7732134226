"""What happens to each scheme in a simulation, and what its model then expects.

A story has two rounds. In each, its events are sent, its clock moves, and its periods are closed.
Amounts are in minor units.
"""

from datetime import date, datetime
from random import Random

from ledger.core.clock import end_of
from tests.ledger.schemes.bsc import generate as bsc
from tests.ledger.schemes.bsc.model import Model as BscModel
from tests.ledger.schemes.cma import generate as cma
from tests.ledger.schemes.cma.model import Model as CmaModel
from tests.ledger.schemes.opr import generate as opr
from tests.ledger.schemes.opr.model import Model as OprModel
from tests.ledger.schemes.stpis import generate as stpis
from tests.ledger.schemes.stpis.model import Model as StpisModel


def minor(amounts):
    return {key: 100 * amount for key, amount in amounts.items() if amount}


class Story:
    def __init__(self, seed):
        self.generator, self.sent, self.today, self.on = self.module.Generator(seed), [], None, None

    def next_round(self):
        """The round's events. The clock then moves to the end of `today`, and documents are dated `on`."""
        self.today, self.on = self.days[bool(self.sent)]
        events = [*([] if self.sent else self.generator.standing_data()), *self.generator.activity(self.size)]
        self.sent += events
        return events

    def line_key(self, period, party, line):
        return period, party, line.code, line.scope


class Cma(Story):
    name, module, size = "cma", cma, 30
    days = (("2025-01-15", None), ("2025-09-30", None))

    def __init__(self, seed):
        super().__init__(Random(seed))
        self._quarters = []

    def charge_key(self, charge):
        return charge.measure, charge.payer, charge.payee, charge.date

    def line_key(self, period, party, line):
        return party, line.code  # Each close bills the Year to date.

    def charges(self):
        return self._model().charges

    def closes(self):
        self._quarters = cma.QUARTERS[: len(self._quarters) + 2]
        return self._quarters[-2:]

    def billed(self):
        return self._model().bill(self._quarters)

    def _model(self):
        received = [datetime.fromisoformat(event["at"]) for event in self.sent if "at" in event]
        return CmaModel(cma.standing(self.sent), max(end_of(date.fromisoformat(self.today)), *received))


class Bsc(Story):
    name, module, size = "bsc", bsc, 50
    days = (("2024-05-06", "2024-05-15"), ("2024-05-20", "2024-05-29"))

    def __init__(self, seed):
        super().__init__(seed)
        self._prices = {}

    def charge_key(self, charge):
        return charge.period, charge.scope, charge.payer, charge.measure

    def charges(self):
        return minor(self._model().charges())

    def closes(self):
        self._prices = self._prices or dict.fromkeys(bsc.MONTHS, self._model().price(self.on))
        return bsc.MONTHS

    def billed(self):
        lines = {(month, *key): amount for month in bsc.MONTHS for key, amount in self._model().bill(month).items()}
        return minor({key: amount for key, amount in lines.items() if key[1] != "PAB"})

    def _model(self):
        return BscModel(self.sent, self.today, self._prices)


class Stpis(Story):
    name, module, size = "stpis", stpis, 50
    days = (("2025-04-05", None), (str(stpis.LAST_DAY), None))

    def charge_key(self, charge):
        return charge.period, charge.payer, charge.payee, charge.measure, charge.date

    def charges(self):
        return minor(StpisModel(self.sent, self.today).charges())

    def closes(self):
        return sorted({stpis.label(dnsp, stpis.YEARS[0]) for dnsp in self.generator.networks})

    def billed(self):
        model = StpisModel(self.sent, self.today)
        return minor({(year, *key): amount for year in self.closes() for key, amount in model.bill(year).items()})


class Opr(Story):
    name, module, size = "opr", opr, 20
    days = (("2023-05-04", None), ("2023-06-01", None))

    def charge_key(self, charge):
        return charge.period, charge.measure

    def line_key(self, period, party, line):
        return period, line.code

    def charges(self):
        return minor(OprModel(self.sent).charges())

    def closes(self):
        return opr.YEARS

    def billed(self):
        model = OprModel(self.sent)
        return minor({(year, code): due for year in opr.YEARS for code, due in model.bill(year).items()})


STORIES = (Cma, Bsc, Stpis, Opr)
