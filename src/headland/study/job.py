"""What every script of the workflow runs inside."""

import contextlib
import os
import signal
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TextIO

from headland.errors import HeadlandError
from headland.files import write_json
from headland.study import locations

_open_logs: list[TextIO] = []


@contextlib.contextmanager
def job(snakemake: Any) -> Iterator[None]:
    """Keep the rule's log, and end on a user's mistake with its message alone."""
    os.environ["HEADLAND_JOB"] = snakemake.rule
    # So that scratch folders and half-written files are cleared away.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))
    try:
        with Path(snakemake.log[0]).open("w", encoding="utf-8", errors="replace") as log:
            _open_logs.append(log)
            try:
                yield
            except Exception as error:
                expected = isinstance(error, HeadlandError | OSError)
                log.write(f"Error: {error}\n" if expected else traceback.format_exc())
                raise
    except HeadlandError as error:
        _fail(snakemake.rule, str(error))
    except OSError as error:
        _fail(snakemake.rule, f"{error}. Check the free space and permissions, then run again.")


def _fail(rule: str, message: str) -> None:
    print(f"Error: {message}", file=sys.stderr)
    with contextlib.suppress(OSError):
        locations.ERRORS.mkdir(parents=True, exist_ok=True)
        (locations.ERRORS / f"{rule}-{os.getpid()}.txt").write_text(message, "utf-8", "replace")
    sys.exit(1)


def say(text: str) -> None:
    """Tell the user, and the job's log."""
    for stream in (sys.stderr, *_open_logs):
        print(text, file=stream, flush=True)


def write_warnings(path: Path | str, by_topic: dict[str, list[str]]) -> None:
    entries = [
        {"topic": topic, "text": text} for topic, texts in by_topic.items() for text in texts
    ]
    for entry in entries:
        say(f"Warning: {entry['text']}")
    write_json(path, entries)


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


def repeat_errors() -> None:
    """Called as the workflow fails, so that the reasons are the last thing on the screen."""
    messages = dict.fromkeys(p.read_text("utf-8") for p in sorted(locations.ERRORS.glob("*.txt")))
    for message in list(messages)[:3]:
        print(f"\nError: {message}", file=sys.stderr)
