"""Limits hold, errors come back as errors, and no process is left behind."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import calls

from derive import workers
from derive.errors import InputError, InternalError, LimitExceeded
from derive.workers import Worker

pytestmark = pytest.mark.skipif(os.name != "posix", reason="processes are looked up by signal 0")


@pytest.fixture(scope="module")
def worker():
    with Worker(memory=2**30) as one:
        yield one


def is_gone(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return True
    return False


def test_results_and_notes_come_back_past_what_is_printed(worker):
    notes = []
    assert worker.call(calls.chatter, timeout=60, on_note=notes.append) == "done"
    assert notes == ["half way"]


def test_errors_come_back_and_the_process_is_kept(worker):
    pid = worker.call(os.getpid, timeout=60)
    with pytest.raises(InputError, match="no such thing"):
        worker.call(calls.refuse, timeout=60)
    with pytest.raises(InternalError, match="ZeroDivisionError"):
        worker.call(divmod, 1, 0, timeout=60)
    with pytest.raises(LimitExceeded, match="too deeply"):
        worker.call(calls.recurse, timeout=60)
    assert worker.call(os.getpid, timeout=60) == pid != os.getpid()


def test_the_time_limit_ends_the_process_and_the_next_call_works(worker):
    pid, hashed = worker.call(os.getpid, timeout=60), worker.call(hash, "text", timeout=60)
    with pytest.raises(LimitExceeded, match="did not finish"):
        worker.call(calls.spin, timeout=0.2)
    assert is_gone(pid)
    assert worker.call(hash, "text", timeout=60) == hashed


def test_the_limit_counts_processor_time_and_not_the_clock(worker):
    before = worker.spent
    assert worker.call(calls.sleep, 0.6, timeout=0.2) == "awake"
    assert worker.spent - before < 0.2


def test_the_clock_still_ends_a_call_that_hangs(worker, monkeypatch):
    monkeypatch.setattr(workers, "_patience", lambda timeout: 0.3)
    with pytest.raises(LimitExceeded, match="did not finish"):
        worker.call(calls.sleep, 600, timeout=0.1)


def test_a_reply_to_another_call_is_never_taken(worker):
    worker.call(os.getpid, timeout=60)
    worker._inbox.put((0, "result", "stale"))
    with pytest.raises(InternalError, match="another call"):
        worker.call(os.getpid, timeout=60)
    assert worker.call(abs, -3, timeout=60) == 3


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_the_memory_limit(worker):
    pid = worker.call(os.getpid, timeout=60)
    with pytest.raises(LimitExceeded, match="memory"):
        worker.call(bytearray, 2**31, timeout=60)
    assert is_gone(pid)


def test_a_crash(worker):
    with pytest.raises(LimitExceeded, match="crashed"):
        worker.call(os._exit, 3, timeout=60)


def test_an_interruption_ends_the_process(worker):
    def interrupt(pid):
        raise KeyboardInterrupt(pid)

    with pytest.raises(KeyboardInterrupt) as caught:
        worker.call(calls.wait, timeout=60, on_note=interrupt)
    assert is_gone(caught.value.args[0])


def test_closing_ends_the_process():
    with Worker() as worker:
        pid = worker.call(os.getpid, timeout=60)
    assert is_gone(pid)


@pytest.mark.parametrize("call", ["wait", "spin"] if sys.platform == "linux" else ["wait"])
def test_a_worker_ends_when_its_parent_is_killed(call):
    """The worker holds the parent's standard error, so the pipe closes only when both have ended."""
    script = (
        "from derive.workers import Worker; from support import calls; "
        f"Worker().call(calls.{call}, timeout=600, on_note=lambda pid: print(pid, flush=True))"
    )
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join([str(Path(calls.__file__).parents[1]), *sys.path])}
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as parent:
        pid = int(parent.stdout.readline())
        parent.kill()
        try:
            assert parent.communicate(timeout=20) == (b"", b"")
        except subprocess.TimeoutExpired:
            os.kill(pid, 9)
            raise
