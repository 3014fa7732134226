import re
import signal
from datetime import timedelta
from random import Random

import httpx

from services.demo.feeds import feeds
from services.demo.markets import samples
from tests.support.driver import event
from tests.support.processes import eventually, running


def test_the_served_demo_shows_every_scheme_keeps_moving_and_stops_cleanly(tmp_path, book):
    log = tmp_path / "log"
    with log.open("w") as out, running("demo", "--serve", "--port", 0, "--folder", tmp_path / "demo", log=out) as demo:
        eventually(lambda: "Ctrl-C" in log.read_text() or demo.poll() is not None, 300)
        address, token = re.search(r"Open (http://127\.0\.0\.1:\d+).*?(cb_\S+)", log.read_text(), re.DOTALL).groups()
        with httpx.Client(base_url=address, cookies={"chargebook": token}, timeout=60, trust_env=False) as client:

            def events_taken():
                return re.search(r"([\d,]+) events received", client.get("/").text)[1]

            at_first = events_taken()
            eventually(lambda: events_taken() != at_first)
            for scheme in book.ledger.schemes:
                assert client.get(f"/schemes/{scheme.name}").status_code == 200
        demo.send_signal(signal.SIGINT)
        assert demo.wait(60) == 0
    assert "Traceback" not in log.read_text()


def test_every_feed_raises_charges_and_few_of_its_events_are_refused(book):
    for market in samples(book.now.date() - timedelta(days=1)):
        for feed in feeds([market], Random(1)):
            book.take(*market.events, as_of=str(book.now.date()))
            before = {each.id for each in book.charges()}
            arrivals = [event(**fields) for _ in range(200) for fields in feed(book.now)]
            assert len(book.offer(*arrivals).refused) < len(arrivals) / 10
            assert {each.id for each in book.charges()} - before
