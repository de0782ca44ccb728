"""Find practices by the names of their modules in `catalogue`."""

import importlib
import pkgutil
from typing import Any

from headland.errors import suggest
from headland.practices import catalogue
from headland.practices.base import Practice


def practice_types() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(catalogue.__path__))


def practice_class(kind: str) -> type[Practice]:
    """The class of that type. Only its own module is imported, so that jobs start fast."""
    if kind not in practice_types():
        raise ValueError(
            f"there is no practice '{kind}'. {suggest(kind, practice_types())} "
            "For one of your own, add `type: custom`"
        )
    module = importlib.import_module(f"{catalogue.__name__}.{kind}")
    return next(
        member
        for member in vars(module).values()
        if isinstance(member, type)
        and issubclass(member, Practice)
        and member.__module__ == module.__name__
    )


def make_practice(name: str, settings: dict[str, Any] | None = None) -> Practice:
    """The practice that a section of the config describes; `type` defaults to its name."""
    settings = dict(settings or {})
    return practice_class(str(settings.pop("type", name))).model_validate(settings)


def practice_type(practice: Practice) -> str:
    return type(practice).__module__.rpartition(".")[2]
