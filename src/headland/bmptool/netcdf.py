"""What all of headland's netCDF files share: a kind, a format version and atomic writes."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from numpy.typing import NDArray

from headland import __version__
from headland.errors import HeadlandError
from headland.files import atomic_path

FORMAT_VERSION = 1


@contextmanager
def create(path: Path | str, content: str) -> Iterator[netCDF4.Dataset]:
    """A new file that says what it holds, and appears only when it is whole."""
    with atomic_path(path) as partial:
        try:
            with netCDF4.Dataset(partial, "w") as file:
                file.setncatts(
                    {
                        "content": content,
                        "format_version": FORMAT_VERSION,
                        "source": f"headland {__version__}",
                    }
                )
                yield file
        except RuntimeError as error:  # how the netCDF library reports a full disk
            raise OSError(str(error)) from error


@contextmanager
def opened(path: Path | str, *contents: str) -> Iterator[netCDF4.Dataset]:
    """A file that holds one of `contents`, in a format that this version knows."""
    if not Path(path).is_file():
        raise HeadlandError(f"{path} does not exist. Check the path, or run the study to make it.")
    try:
        with netCDF4.Dataset(path) as file:
            file.set_auto_mask(False)
            version = int(getattr(file, "format_version", 0))
            if version > FORMAT_VERSION:
                raise HeadlandError(
                    f"{path} has format version {version}, and headland {__version__} reads up "
                    f"to {FORMAT_VERSION}. Upgrade headland."
                )
            found = getattr(file, "content", None)
            if found not in contents:
                held = f"holds a {found}" if found else "was not written by headland"
                raise HeadlandError(f"{path} {held}. Name a file that holds a {contents[0]}.")
            yield file
    except (OSError, RuntimeError, LookupError, AttributeError, ValueError) as error:
        raise HeadlandError(
            f"Cannot read {path} as a {contents[0]}: {error}. Delete it and make it again."
        ) from error


def put(
    file: netCDF4.Dataset, name: str, dimensions: Sequence[str], values: NDArray, **attributes: str
) -> None:
    for dimension, size in zip(dimensions, values.shape, strict=True):
        if dimension not in file.dimensions:
            file.createDimension(dimension, size)
    variable = file.createVariable(name, values.dtype, tuple(dimensions), zlib=True, complevel=1)
    # The default cache would keep each variable in memory until the file is closed.
    variable.set_var_chunk_cache(size=1 << 20)
    variable.setncatts({key: text for key, text in attributes.items() if text})
    variable[:] = values


def put_labels(file: netCDF4.Dataset, name: str, labels: Sequence[str]) -> None:
    file.createDimension(name, len(labels))
    file.createVariable(name, str, (name,))[:] = np.array(labels, dtype=object)


def get_labels(file: netCDF4.Dataset, name: str) -> tuple[str, ...]:
    return tuple(str(label) for label in file[name][:])


def put_json(file: netCDF4.Dataset, **attributes: Any) -> None:
    file.setncatts({name: json.dumps(content) for name, content in attributes.items()})


def get_json(file: netCDF4.Dataset, name: str) -> Any:
    return json.loads(file.getncattr(name))


def variable_names(names: Iterable[str], taken: Iterable[str]) -> dict[str, str]:
    """A legal and distinct variable name for each of the user's names, such as `N (kg/yr)`."""
    used, chosen = set(taken), {}
    for name in names:
        variable = re.sub(r"\W+", "_", name, flags=re.ASCII).strip("_")[:100] or "metric"
        while variable in used:
            variable += "_"
        used.add(variable)
        chosen[name] = variable
    return chosen
