"""Tell the user how far the work is, and how long the rest will take."""

import contextlib
import time
from collections.abc import Callable

from headland.study import locations
from headland.study.job import say


def start_progress(scenarios: int) -> None:
    """Called once as the workflow starts, with the number of scenarios that it will run."""
    for old in locations.ERRORS.glob("*.txt"):
        old.unlink()
    locations.PROGRESS.parent.mkdir(exist_ok=True)
    locations.PROGRESS.write_text(f"{scenarios}\n")


def count_scenario(started: float) -> None:
    """Say how many scenarios are done, and how long the rest will take at this pace."""
    with contextlib.suppress(OSError, ValueError):
        with locations.PROGRESS.open("a") as tally:
            tally.write(f"{started}\n")
        total, *starts = map(float, locations.PROGRESS.read_text().split())
        if len(starts) <= total:
            left_s = (time.time() - min(starts)) / len(starts) * (total - len(starts))
            say(f"Scenario {len(starts)} of {total:.0f} done; {duration_text(left_s)} left.")


def tenths_done(name: str) -> Callable[[int, int], None]:
    """A progress callback that speaks once for each tenth of the work."""
    said = {0}

    def progress(done: int, total: int) -> None:
        if (tenth := 10 * done // max(total, 1)) not in said:
            said.add(tenth)
            say(f"{name}: {10 * tenth}% done.")

    return progress


def duration_text(seconds: float) -> str:
    if seconds < 90:
        return f"about {seconds:.0f} s"
    return f"about {seconds / 60:.0f} min" if seconds < 5400 else f"about {seconds / 3600:.1f} h"
