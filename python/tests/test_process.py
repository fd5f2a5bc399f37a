import os
import random
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import geosat
from geosat import Model

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the tests look at processes in /proc")

EASY = list(range(1, 401))


def hard_model() -> Model:
    """No counter finishes it. With the choices EASY it has one model."""
    r = random.Random(1)
    clauses = [[v * r.choice([-1, 1]) if i else v for i, v in enumerate(r.sample(EASY, 3))] for _ in range(900)]
    return Model(clauses, vars=400, compile=False, threads=1)


@pytest.fixture
def hard() -> Iterator[Model]:
    with hard_model() as model:
        yield model


def state(pid: int) -> list[str]:
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except (FileNotFoundError, ProcessLookupError):
        return []


def wait_until_busy(pid: int) -> None:
    start = int(state(pid)[11])
    while int(state(pid)[11]) < start + 5:  # ticks of the processor
        time.sleep(0.01)


def test_a_time_limit(hard: Model) -> None:
    with pytest.raises(TimeoutError):
        hard.count(timeout=0.02)
    assert hard.count(EASY) == 1


def test_another_thread_can_cancel(hard: Model) -> None:
    with ThreadPoolExecutor() as pool:
        counting = pool.submit(hard.count)
        wait_until_busy(hard.pid)
        hard.cancel()
        assert isinstance(counting.exception(), geosat.CancelledError)
    assert hard.count(EASY) == 1


def test_ctrl_c_stops_the_work_and_keeps_the_model(hard: Model) -> None:
    def press() -> None:
        wait_until_busy(hard.pid)
        os.kill(os.getpid(), signal.SIGINT)

    # A shell starts a job in the background with the signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=press).start()
    with pytest.raises(KeyboardInterrupt):
        hard.count()
    signal.signal(signal.SIGINT, before)
    assert hard.count(EASY) == 1
    assert os.getpgid(hard.pid) != os.getpgid(0)


def test_threads_get_their_own_answers() -> None:
    with Model([], vars=30) as model, ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda n: model.count(range(1, 31 - n)), range(30))) == [2**n for n in range(30)]


def test_a_dropped_model_ends_its_process() -> None:
    model = Model([[1]])
    pid, marginals = model.pid, model.marginals()
    del model
    assert not state(pid)
    assert marginals[1].count == 1


def test_a_killed_process_is_an_exception() -> None:
    with Model([[1]]) as model:
        os.kill(model.pid, signal.SIGKILL)
        with pytest.raises(geosat.GeosatError, match="ended, with status -9"):
            model.count()


SCRIPT = """
import os, sys
from test_process import hard_model
model = hard_model()
if os.fork() == 0:  # A child that outlives its parent must not keep the process alive.
    sys.stdin.read()
    sys.exit()
print(model.pid, flush=True)
model.count()
"""


@pytest.mark.parametrize("end", [signal.SIGINT, signal.SIGKILL])
def test_no_process_outlives_the_interpreter(end: signal.Signals) -> None:
    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)" + SCRIPT
    pipe, quiet = subprocess.PIPE, subprocess.DEVNULL
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=Path(__file__).parent, stdin=pipe, stdout=pipe, stderr=quiet
    ) as python:
        assert python.stdout
        pid = int(python.stdout.readline())
        wait_until_busy(pid)
        python.send_signal(end)
        python.wait()
        for _ in range(3000):
            if state(pid)[:1] in ([], ["Z"]):
                return
            time.sleep(0.01)
        os.kill(pid, signal.SIGKILL)
        pytest.fail("the process went on")
