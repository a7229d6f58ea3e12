"""What the model benchmarks share: a stopwatch, a row of the table, the real files' folder."""

import os
import statistics
import time
from collections.abc import Callable
from pathlib import Path

_DEFAULT_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
LARGE_FILES = Path(os.environ.get("CREDITLAB_TEST_DATA", _DEFAULT_DATA)) / "large"


def timings(work: Callable[[], object], repeats: int) -> list[float]:
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - start)
    return seconds


def median_seconds(work: Callable[[], object], repeats: int = 1) -> float:
    return statistics.median(timings(work, repeats))


def row(
    what: str,
    size: str,
    seconds: float | None,
    note: str = "",
    *,
    goal: str = "",
    met: bool | None = None,
) -> dict:
    return {"what": what, "size": size, "seconds": seconds, "goal": goal, "met": met, "note": note}


def timed_row(
    what: str, size: str, work: Callable[[], object], repeats: int = 1, limit: float | None = None
) -> dict:
    """The median time of `work`, against a goal of `limit` seconds if there is one."""
    seconds = median_seconds(work, repeats)
    if limit is None:
        return row(what, size, seconds)
    return row(what, size, seconds, goal=f"under {limit:g} s", met=seconds < limit)
