"""The cells of an xlsx workbook, as text."""

import io
import warnings
from datetime import datetime, time
from pathlib import Path
from typing import Any

from headland.errors import HeadlandError


def read_worksheets(content: bytes, path: Path) -> dict[str, list[list[str]]]:
    """The rows of each visible worksheet."""
    written = _load(content, path, data_only=False)
    cells = (cell for rows in written.values() for row in rows for cell in row)
    has_formulas = any(isinstance(cell, str) and cell.startswith("=") for cell in cells)
    computed = _load(content, path, data_only=True) if has_formulas else written
    # A formula that was never calculated stays as text, so that it is refused and not a gap.
    return {
        name: [
            [_text(raw if value is None else value) for raw, value in zip(*pair, strict=True)]
            for pair in zip(rows, computed[name], strict=True)
        ]
        for name, rows in written.items()
    }


def _load(content: bytes, path: Path, data_only: bool) -> dict[str, list[tuple[Any, ...]]]:
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            for sheet in visible:
                sheet.reset_dimensions()  # some programs declare too small a range
            return {sheet.title: list(sheet.iter_rows(values_only=True)) for sheet in visible}
    except Exception as error:  # a damaged archive fails in many ways
        raise HeadlandError(
            f"{path} is not a readable xlsx workbook ({error}). If it is a zip archive, unpack "
            "it; otherwise save it again as xlsx or CSV."
        ) from error


def _text(value: Any) -> str:
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return "" if value is None else str(value)
