"""Which stored failures say nothing of their case, and so are solved again.

They are known by their reasons, as that is all that a store holds of them.
"""

import re

from hullrel.solvers import Outcome

DIED = "the solver's process died; the next command tries this case again"
_TIMED_OUT = re.compile(r"ran past the time limit(?: of (\S+) s)?")
_CIRCUMSTANCE = re.compile(
    r"process died|killed by signal|crashed: (Memory|OS|Permission)Error|licen[cs]e", re.IGNORECASE
)


def had_less_time(failure: Outcome, time_limit: float) -> bool:
    """Whether a lower time limit than this one, in seconds, cut the run short."""
    found = _TIMED_OUT.search(failure.reason or "")
    if not found:
        return False
    # In older stores, an outside solver's reason does not give the limit.
    return time_limit > (float(found[1]) if found[1] else failure.seconds)


def is_circumstance(failure: Outcome) -> bool:
    """Whether the machine may be to blame: a killed process, or no memory, disk or licence."""
    return bool(_CIRCUMSTANCE.search(failure.reason or ""))
