import signal
import time
from dataclasses import replace

import pytest
from samples import case_of, toy_study

from hullrel.orchestrator.runs import worker
from hullrel.orchestrator.runs.requests import Request
from hullrel.orchestrator.runs.runner import OutOfRunsError
from hullrel.solvers import Outcome

CURE = "raise `time_limit` under [analysis]"


def request(time_limit=60.0, **more):
    solver, case = case_of(toy_study(), solver="toy", **more)
    return Request(solver, "1", replace(case, time_limit=time_limit))


@pytest.mark.parametrize(
    ("reason", "again_at_60", "again_at_90"),
    [
        (f"it ran past the time limit of 60 s; {CURE}", False, True),
        # The next three are as the first stores have them.
        (f"it ran past the time limit; {CURE} (its deck and log are in failed/1)", False, True),
        ("the solver's process died, or hung past the time limit", True, True),
        ("the solver was killed by signal 9", True, True),
        ("the solver crashed: MemoryError: ", True, True),
        ("the solver crashed: RuntimeError: no license is free", True, True),
        ("the load path stalled", False, False),
    ],
)
def test_a_failure_that_says_nothing_of_its_case_is_not_served(
    runner, reason, again_at_60, again_at_90
):
    first = request()
    failure = Outcome(reason=reason, seconds=60.2)
    runner.store.put(first.key, first.family, {}, first.definition, failure)
    assert (runner.stored(request(60)) is None) == again_at_60
    assert (runner.stored(request(90)) is None) == again_at_90


def test_a_run_that_timed_out_is_solved_with_a_higher_limit(runner, monkeypatch):
    monkeypatch.setenv("TOY_SECONDS", "1.3")
    runs = [runner.run([request(limit)], "toy")[0] for limit in (0.1, 0.1, 60)]
    assert "time limit of 0.1 s" in runs[0].outcome.reason
    assert [(run.new, run.outcome.ok) for run in runs] == [
        (True, False),
        (False, False),
        (True, True),
    ]


def test_the_time_limit_holds_where_there_is_no_alarm_signal(monkeypatch):
    class Endless:
        def solve(self, case):
            for _ in range(500):
                time.sleep(0.01)
            return Outcome(pressure=1.0)

    monkeypatch.delattr(signal, "SIGALRM")
    monkeypatch.setattr(worker, "_ALARM", 0.0)
    assert "time limit of 0.1 s" in worker.execute(Endless(), request(0.1).case).reason


def test_a_cap_refuses_a_batch_before_any_of_it_is_solved(runner):
    with runner.capped(1), pytest.raises(OutOfRunsError):
        runner.run([request(), request(limit=1.0)], "toy")
    assert not list(runner.store.rows())
