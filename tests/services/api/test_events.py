import json

import pytest

from services.api.limits import DEEPEST_NESTING, LARGEST_EVENTS_BODY, LARGEST_OTHER_BODY, MOST_EVENTS
from tests.support.driver import event, parameter, revised, voided
from tests.support.http import all_items, client_for, new_spid, reason


@pytest.fixture
def feed(book):
    return client_for(book.ledger, "feed", name="meters")


@pytest.fixture
def operator(book):
    return client_for(book.ledger, "operator")


def test_good_events_are_kept_when_others_are_refused(any_book):
    client, good = client_for(any_book.ledger, "operator"), new_spid()
    receipt = client.post("/v1/events", json=[good, event("T002.0", spid="S\0"), good, 7]).json()
    assert (receipt["accepted"], receipt["duplicates"]) == (1, 1)
    assert [(each["index"], each["where"]) for each in receipt["refused"]] == [(1, "item 2"), (3, "item 4")]
    assert "lp: missing" in receipt["refused"][0]["reason"]
    assert [each["sender"] for each in all_items(client, "/v1/refusals", limit=1)] == ["token:operator-1"] * 2
    assert any_book.status().events == 1


def test_the_journal_keeps_the_sender_and_the_text_as_it_was_written(book, feed):
    text = '{"id":"q/1", "type":"cma.settlement","party":"P","period":"2024-25-Q1","amount":0.10000000000000000001}'
    assert feed.post("/v1/events", content=f"\ufeff [\n{text} ]\n").json()["accepted"] == 1
    [revision] = feed.get("/v1/events/q/1").json()["revisions"]
    assert (revision["raw"], revision["sender"]) == (text, "token:meters")


def test_an_outcome_follows_its_event(feed, operator):
    read = event("T005.0", meter="M1", read_type="C", effective="2024-05-01", at="2024-05-02T10:00:00")
    meter = event("cma.meter", spid="S1", meter="M1", treatment="SWWater", frequency="monthly")
    states = []
    for each in (read, meter, voided(read)):
        feed.post("/v1/events", json=[each])
        states.append((feed.get(f"/v1/events/{read['id']}").json()["state"], len(all_items(operator, "/v1/waiting"))))
    assert states == [("waiting", 1), ("assessed", 0), ("void", 0)]


def test_a_feed_cannot_read_what_others_sent(feed, operator):
    operator.post("/v1/events", json=[sent := new_spid()])
    assert operator.get(f"/v1/events/{sent['id']}").status_code == 200
    reason(feed.get(f"/v1/events/{sent['id']}"), 404)


RATE = parameter("cma", "vat_rate", "20")


@pytest.mark.parametrize(
    "forbidden",
    [
        parameter("cma", "vat_rate", "5"),
        event("holiday", scheme="cma", date="2024-05-02"),
        event("suspension", scheme="cma", start="2024-05-02"),
        event("party", party="LP1", name="One"),
        event("payment", scheme="cma", party="LP1", amount="10.00", date="2024-05-02"),
        event("waiver", scheme="cma", charge="0123456789abcdef", reason="Agreed"),
        revised(RATE, value="0"),
        voided(RATE),
        voided(RATE) | {"type": "T002.0"},
        new_spid() | {"id": RATE["id"], "revision": 2},
        new_spid() | {"id": f" {RATE['id']} ", "revision": 2},
    ],
)
def test_a_feed_cannot_send_revise_or_void_an_operators_event(book, feed, forbidden):
    book.take(RATE)
    assert reason(feed.post("/v1/events", json=[new_spid(), forbidden]), 403).startswith("item 2: ")
    assert book.status().events == 1


def test_a_feed_cannot_cancel_an_operators_event_by_taking_its_id_first(feed, operator):
    feed.post("/v1/events", json=[voided(RATE) | {"type": "T002.0"}])
    [refused] = operator.post("/v1/events", json=[RATE]).json()["refused"]
    assert "would not stand" in refused["reason"]


@pytest.mark.parametrize(
    ("body", "says"),
    [
        (b"", "must be a JSON list"),
        (b'{"id": "a"}', "must be a JSON list"),
        (b"[{}, ]", "item 2: not valid JSON at character 6"),
        (b"[{} {}]", "expected , or ] after item 1"),
        (b"[{}", "expected , or ] after item 1"),
        (b"[] []", "text follows the list"),
        (b'["\xff"]', "not UTF-8, at byte 3"),
    ],
)
def test_a_body_that_is_not_a_list_is_refused_whole(book, feed, body, says):
    assert says in reason(feed.post("/v1/events", content=body), 400)
    assert book.status().refused == 0


def test_each_limit_is_named_when_it_is_passed(book, operator):
    def post(content, path="/v1/events"):
        return operator.post(path, content=content)

    def nested(levels):
        return "[" + "[" * levels + "]" * levels + "]"

    assert f"{LARGEST_EVENTS_BODY:,} bytes" in reason(post(b" " * (LARGEST_EVENTS_BODY + 1)), 413)
    assert f"{LARGEST_OTHER_BODY:,} bytes" in reason(post(iter([b" " * LARGEST_OTHER_BODY, b" "]), "/v1/closes"), 413)
    assert f"{MOST_EVENTS:,} events" in reason(post(json.dumps([0] * (MOST_EVENTS + 1))), 413)
    for levels in (DEEPEST_NESTING + 1, 1_000_000):
        assert f"{DEEPEST_NESTING} levels" in reason(post(nested(levels)), 413)
    assert book.status().refused == 0
    assert post(nested(DEEPEST_NESTING)).status_code == 200
    assert post(json.dumps([event("party", party="P", name="[" * 100)])).json()["accepted"] == 1
