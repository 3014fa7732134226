import json
import os
import resource
import signal
from contextlib import ExitStack

import psutil
import pytest
from redis import Redis

from ledger.core.errors import Refused, Unavailable
from services.stream import embedded
from tests.support.driver import event
from tests.support.processes import eventually, free_port, running


def test_the_stream_outlives_a_restart_even_in_a_folder_too_deep_for_a_socket(tmp_path):
    (folder := tmp_path / ("a folder's long name " * 6)).mkdir()
    with embedded.embedded_server(folder) as url, Redis.from_url(url) as redis:
        redis.xadd("stream", {"event": "kept"})
        with pytest.raises(Refused, match="another process"), embedded.embedded_server(folder):
            pass
    with embedded.embedded_server(folder) as url, Redis.from_url(url) as redis:
        assert redis.xlen("stream") == 1


def test_a_server_that_cannot_start_is_reported_and_not_tried_for_ever(tmp_path, monkeypatch):
    monkeypatch.setattr(embedded, "_LONGEST_START_S", float("inf"))
    (blocker := tmp_path / "appendonlydir").write_text("not a folder")
    with pytest.raises(Unavailable, match=r"did not start: see .*server\.log"), embedded.embedded_server(tmp_path):
        pass
    assert "append" in (tmp_path / "server.log").read_text()
    blocker.unlink()
    with embedded.embedded_server(tmp_path):
        assert embedded.answers(tmp_path)


def test_it_starts_in_a_process_that_has_many_files_open(tmp_path):
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    with ExitStack() as stack:
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 2048), hard))
        stack.callback(resource.setrlimit, resource.RLIMIT_NOFILE, (soft, hard))
        for _ in range(1024):
            stack.callback(os.close, os.open(os.devnull, os.O_RDONLY))
        with embedded.embedded_server(tmp_path):
            assert embedded.answers(tmp_path)


@pytest.mark.parametrize(("ending", "status"), [(signal.SIGTERM, 0), (signal.SIGKILL, -signal.SIGKILL)])
def test_serve_takes_what_is_published_and_leaves_no_process_behind(cli, home, tmp_path, ending, status):
    (file := tmp_path / "events.jsonl").write_text(json.dumps(event("party", party="LP1", name="One")))
    assert "start `chargebook serve`" in cli("publish", file).err
    with running("serve", "--port", free_port(), home=home) as serve:
        eventually(lambda: embedded.answers(home / "broker"))
        assert cli("publish", file, "--format", "json").json["published"] == 1
        eventually(lambda: cli("status", "--format", "json").json["events"])
        children = psutil.Process(serve.pid).children(recursive=True)
        serve.send_signal(ending)
        assert serve.wait(60) == status
    assert children
    eventually(lambda: not any(map(_alive, children)))


def _alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
