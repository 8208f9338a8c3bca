import os
import signal
import time

import psutil
import pytest

from sipva.errors import InputError
from sipva.records.survey import Limits
from sipva.survey.worker import Crashed, OverLimit, Worker


def hang():
    time.sleep(600)


def eat_memory():
    food = b"x" * (400 * 2**20)
    time.sleep(600)
    return food


def die():
    os.kill(os.getpid(), signal.SIGKILL)


def refuse():
    raise InputError("Bad file.")


def divide():
    return 1 / 0


@pytest.mark.parametrize(
    ("work", "failure", "sentence"),
    [
        (hang, OverLimit, "took over 0.2 s"),
        (eat_memory, OverLimit, "needed over"),
        (die, Crashed, "process died .Killed"),
        (refuse, InputError, "^Bad file.$"),
        (divide, Crashed, "ZeroDivisionError"),
    ],
)
def test_a_bad_star_gets_a_reason_and_the_next_is_fitted(work, failure, sentence):
    memory = psutil.Process().memory_info().rss / 2**20 + 100
    with Worker(Limits(seconds=0.2 if work is hang else 60, memory_mb=memory), int) as worker:
        with pytest.raises(failure, match=sentence):
            worker.call(work)
        worker.limits = Limits(seconds=60, memory_mb=memory)
        child = worker.call(os.getpid)
        assert worker.call(os.getpid) == child != os.getpid()
    assert not psutil.pid_exists(child)


def test_a_fit_that_cannot_start_is_not_blamed_on_a_star():
    with Worker(Limits(seconds=60, memory_mb=1e6), refuse) as worker, pytest.raises(RuntimeError):
        worker.call(int)
