"""Damaged input ends in events or in clear refusals. FUZZ_ROUNDS makes a longer run."""

import gzip
import io
import json
import os
import re
import zipfile
from random import Random

import pytest
from faststream.redis import BinaryMessageFormatV1

from events.base import Arrival, Raw
from events.parsing import load, parse
from events.readers import Options, Unreadable, open_events, template
from services.stream.entries import unwrap
from tests.support.files import CONTRACTS, OUTAGES, workbook

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "150"))
EXAMPLES = [template.example(type, contract) for type, contract in CONTRACTS.items()]
AWKWARD = [
    *"\"',;\t\r\n\0{}[]:\\=-+%£.#*()é²٣\ufeff\u2028",
    *[
        "",
        "NA",
        "null",
        "true",
        "1e999",
        "1e-999",
        "9" * 90,
        "0",
        "-1",
        "1.5",
        "1,5",
        "2.1E+11",
        "1:30",
        "24:00",
        "99999",
    ],
    *["31/02/2024", "01/13/0000", "9999-12-31 24:00", "0001-01-01T00:00+14:00", "May", "Total", "a=1", "=1", "\\ud800"],
    *["[1]", "[[]]", '[{"a": 1}]', '{"a": null}', '{"": ""}', '{"a": {}}', "type", "void", "revision", "refused_row"],
]
# Python's own words, which would mean that a fault was passed on and not explained.
UNCLEAR = re.compile(
    "invalid literal|Invalid isoformat|Invalid literal|could not convert|out of range|must be in|codec can|"
    "object has no|NoneType|Exceeds the limit|offset must be|values to unpack|zip\\(\\)"
)
LOG = [
    ["Ref", "Day", "Time", "Min", "customers", "nmis"],
    *(["7", f"{n}/5/24", "8:39", "1.5", "2", "a b"] for n in (3, 14)),
]
LOG_OPTIONS = OUTAGES | {"map": {"id": "Ref", "start": "Day+Time", "minutes": "Min"}}
RUNS = [["supplier", "Class", "MWh"], ["A", "17", "900"], ["A", "18", "8000"]]
RUN_CONSTANTS = {"gsp": "_A", "run": "RF", "settlement_date": "2023-03-06", "run_date": "2024-05-01"}
RUN_OPTIONS = {"type": "bsc.run", "set": RUN_CONSTANTS, "map": {"volumes[Class]": "MWh"}}


def damaged(random, data):
    for _ in range(random.randint(1, 3)):
        start = random.randrange(len(data) + 1)
        end = start + random.choice([0, 0, 1, 5, len(data)])
        data = data[:start] + random.choice([random.choice(AWKWARD).encode(), random.randbytes(1)]) + data[end:]
    return data


def a_table(random):
    type = random.choice(list(CONTRACTS))
    header, row = template.example_rows(type, CONTRACTS[type])
    rows, options = random.choice([([header, row, row], {}), (LOG, LOG_OPTIONS), (RUNS, RUN_OPTIONS)])
    rows = [list(row) for row in rows]
    for _ in range(random.randint(0, 2)):
        row = random.choice(rows[1:] * 4 + rows)
        row[random.randrange(len(row))] = random.choice(AWKWARD)
    return rows, options


def an_event(random):
    event = dict(random.choice(EXAMPLES))
    names = list(CONTRACTS[event["type"]].model_fields)
    for _ in range(random.randint(0, 2)):
        odd = [None, True, 0, -1, 1.5, 1e300, [], [None], [[1]], {}, {"a": []}, {"17": True}, "\ud800"]
        event[random.choice(names)] = random.choice(random.choice([odd, AWKWARD]))
    return event


def as_text(random):
    rows, options = a_table(random)
    separator, quote = random.choice(",;\t"), random.choice(["", '"'])
    text = "\n".join(separator.join(quote + cell + quote for cell in row) for row in rows)
    return text.encode(random.choice(["utf-8", "utf-8", "utf-16", "cp1252"]), "replace"), options


def as_json(random):
    events = [an_event(random) for _ in range(3)]
    text = random.choice(
        ["\n".join(map(json.dumps, events)), json.dumps(events), json.dumps({"data": events}, indent=1)]
    )
    return text.encode(), random.choice([{}, {}, {"timezone": "Australia/Sydney"}])


def as_gzip(random):
    data, options = as_text(random)
    return gzip.compress(data, mtime=0), options


def as_workbook(random):
    """Damage to the archive is caught by its checksums, so a part is damaged before it is packed."""
    rows, options = a_table(random)
    book = zipfile.ZipFile(io.BytesIO(workbook(*([cell.replace("\0", "") for cell in row] for row in rows))))
    victim = random.choice([None, "xl/worksheets/sheet1.xml", random.choice(book.namelist())])
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        for name in book.namelist():
            archive.writestr(name, damaged(random, book.read(name)) if name == victim else book.read(name))
    return saved.getvalue(), options


def check(item):
    if isinstance(item, Arrival):
        assert load(item.text.encode().decode(), CONTRACTS) == item.event  # As it will be stored and replayed.
        return "event"
    assert item.where and item.reason and not UNCLEAR.search(item.reason), item
    return "refusal"


@pytest.mark.parametrize("make", [as_text, as_json, as_gzip, as_workbook])
def test_any_file_ends_in_events_or_refusals(tmp_path, make):
    path, outcomes = tmp_path / "file", set()
    for seed in range(ROUNDS // (5 if make is as_workbook else 1)):
        data, options = make(random := Random(seed))
        path.write_bytes(damaged(random, data) if random.random() < 0.4 else data)
        try:
            with open_events(path, Options.of(options), CONTRACTS) as reading:
                items = list(reading.events())
                reading.write_refused(tmp_path / "refused", [each for each in items if not isinstance(each, Arrival)])
            outcomes.update(map(check, items))
        except Unreadable as fault:
            reason = str(fault).removeprefix(f"{path}: ")
            assert reason != str(fault) and ("workbook is damaged" in reason or not UNCLEAR.search(reason)), seed
    assert outcomes == {"event", "refusal"}


def test_any_message_on_the_stream_ends_in_an_event_or_a_refusal():
    outcomes = set()
    for seed in range(10 * ROUNDS):
        data = json.dumps(an_event(random := Random(seed))).encode()
        field, body = random.choice([(b"event", data), (b"__data__", BinaryMessageFormatV1.IDENTITY_HEADER + data)])
        item = unwrap("events", (b"1-0", {field: damaged(random, body) if seed % 2 else body}), b"event")
        outcomes.add(check(parse(item, CONTRACTS) if isinstance(item, Raw) else item))
    assert outcomes == {"event", "refusal"}
