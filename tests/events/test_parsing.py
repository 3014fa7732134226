import json
from decimal import Decimal

import pytest

from events import cma, common
from events.base import Raw, Void
from events.parsing import by_type, load, parse

CONTRACTS = by_type([*cma.CONTRACTS, *common.CONTRACTS])
READ = {
    "id": "e1",
    "type": "T005.0",
    "at": "2024-05-09T10:00",
    "meter": "M1",
    "read_type": "F",
    "effective": "2024-04-30",
}
QR = '{"id": "e1", "type": "cma.settlement", "party": "SW", "period": "2024-25-Q1", "amount": %s}'


def test_a_json_number_is_read_exactly():
    assert load(QR % "12345678901234.567891", CONTRACTS).amount == Decimal("12345678901234.567891")


def test_a_null_is_an_absent_field_and_a_numeric_id_is_text():
    event = load(json.dumps(READ | {"accredited": None, "spid": 200000001101}), CONTRACTS)
    assert (event.accredited, event.spid) == (False, "200000001101")


def test_a_void_needs_only_its_id_type_and_revision():
    assert type(load('{"id": "e1", "type": "T005.0", "revision": 2, "void": true}', CONTRACTS)) is Void


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("{", "not valid JSON at character 2"),
        ("[1]", "expected a JSON object"),
        ("[" * 100_000, "nested too deeply"),
        ('{"id": "a", "id": "b"}', "'id' is given twice"),
        (QR % "NaN", "NaN is not a number"),
        (QR % "1e999999", "amount: the number is too large"),
        (QR % "1e-999999", "decimal places"),
        (QR % "-1", "amount: expected greater than or equal to 0"),
        (READ | {"type": "t005.0"}, "did you mean T005.0"),
        (READ | {"type": None}, "type: missing"),
        (READ | {"acredited": True}, "unknown field 'acredited'; did you mean accredited?"),
        (READ | {"effective": 45412}, "effective: expected a date such as 2024-05-31 (got 45412)"),
        (READ | {"effective": "9999-12-31"}, "the year must be from 1970 to 2099"),
        (READ | {"at": None, "read_type": "Q"}, "at: missing; read_type: expected 'I', 'F'"),
        (READ | {"meter": "M\t1"}, "meter: control characters are not allowed"),
        (READ | {"meter": "\ud800"}, "meter:"),
        (READ | {"revision": True}, "revision: expected a whole number"),
        (READ | {"void": True}, "a void needs a higher revision"),
        ({"id": "m", "type": "cma.meter", "meter": "M", "treatment": "SWWatter", "frequency": "monthly"}, "SWWater?"),
    ],
    ids=lambda value: str(value)[-40:],
)
def test_a_bad_event_is_refused_with_its_text_place_and_cause(text, reason):
    text = text if isinstance(text, str) else json.dumps(text)
    refusal = parse(Raw(text, "file:7"), CONTRACTS)
    assert (refusal.text, refusal.where) == (text, "file:7")
    assert reason in refusal.reason
