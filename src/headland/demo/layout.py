"""Lays out the text of SWAT+ input files."""

from collections.abc import Iterable, Sequence

TITLE = "synthetic demo watershed written by headland"


def line(cells: Iterable[object]) -> str:
    texts = (f"{cell:.8g}" if isinstance(cell, float) else str(cell) for cell in cells)
    return " ".join(f"{text:>14}" for text in texts)


def table(header: str, rows: Iterable[Sequence[object]]) -> list[str]:
    return [line(header.split()), *map(line, rows)]


def record(**cells: object) -> list[str]:
    """A table of one row."""
    return records([cells])


def records(rows: Sequence[dict[str, object]]) -> list[str]:
    return [line(rows[0]), *(line(row.values()) for row in rows)]


def file_text(name: str, lines: Iterable[str]) -> str:
    return "\n".join([f"{name}: {TITLE}", *lines, ""])
