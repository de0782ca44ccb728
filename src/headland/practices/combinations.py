"""Which sets of practices a field may get, and their names."""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Literal

from pydantic import Field

from headland.errors import HeadlandError, suggest
from headland.practices.base import FieldPractice, Practice, is_off, level_text
from headland.settings import Settings
from headland.terms import BASELINE, Level

MOST_COMBINATIONS = 20_000
# A combination names its files, and file systems stop at 255 characters.
MOST_NAME_LENGTH = 240
Combination = dict[str, Level]  # without the practices that are absent
Coverage = Literal["all", "high", "high_moderate"]


class CombinationSettings(Settings):
    mode: Literal["product", "packages", "one_per_category"] = Field(
        "product",
        description="Every mix of the levels, only the named packages, or at most one practice "
        "of each category. Giving packages selects `packages`.",
    )
    packages: dict[str, dict[str, Level]] = Field(
        {}, description="By name, the level of each practice in the package."
    )
    exclude: list[list[str] | dict[str, Level]] = Field(
        [],
        description="What may not go together: lists of practices, or of practices with levels.",
    )
    coverage: list[Coverage] = Field(
        ["all"],
        min_length=1,
        description="Offer each combination on all cropland, on that in high need, or on that in "
        "high and moderate need (`units.need`). This takes no further runs.",
    )


def combination_name(levels: Mapping[str, Level]) -> str:
    """Such as `contour+filter_strip-10+tillage-no_till`."""
    parts = [
        name if level is True else f"{name}-{level_text(level)}"
        for name, level in sorted(levels.items())
        if not is_off(level)
    ]
    return "+".join(parts) or BASELINE


def list_combinations(
    practices: Mapping[str, Practice], settings: CombinationSettings
) -> dict[str, Combination]:
    """The combinations of field practices by option name, without the baseline."""
    fields = {name: p for name, p in sorted(practices.items()) if isinstance(p, FieldPractice)}
    exclusions = [_exclusion(practices, entry) for entry in settings.exclude]

    def allowed(levels: Combination) -> bool:
        crowded = len(levels) > 1 and any(fields[name].exclusive for name in levels)
        return bool(levels) and not crowded and not any(_holds(levels, e) for e in exclusions)

    if settings.packages or settings.mode == "packages":
        return _within_limits(_packages(fields, settings, allowed))
    choices = list(_choices(fields, settings.mode))
    if (count := math.prod(map(len, choices))) > MOST_COMBINATIONS:
        raise HeadlandError(
            f"The practices' levels make {count:,} combinations, and the limit is "
            f"{MOST_COMBINATIONS:,}. List fewer levels, or use combinations.packages."
        )
    mixes = [_present(dict(mix)) for mix in itertools.product(*choices)]
    # On its own as well: a practice that has no absent level would crowd it out everywhere.
    mixes += [_present({n: v}) for n, p in fields.items() if p.exclusive for v in p.levels]
    return _within_limits({combination_name(mix): mix for mix in mixes if allowed(mix)})


def _within_limits(combinations: dict[str, Combination]) -> dict[str, Combination]:
    longest = max(map(combination_name, combinations.values()), key=len, default="")
    if len(longest) > MOST_NAME_LENGTH:
        raise HeadlandError(
            f"The combination {longest} has a name of {len(longest)} characters, and the limit "
            f"is {MOST_NAME_LENGTH}. Give your practices shorter names."
        )
    return combinations


def _choices(fields: Mapping[str, FieldPractice], mode: str) -> Iterator[list[tuple[str, Level]]]:
    """Lists of practices with levels; a combination takes one entry of each list."""
    if mode == "product":
        for name, practice in fields.items():
            if not practice.exclusive:
                yield [(name, level) for level in practice.levels]
        return
    for category in dict.fromkeys(practice.category for practice in fields.values()):
        members = [(n, p) for n, p in fields.items() if p.category == category]
        yield [(category, 0), *((n, v) for n, p in members for v in p.levels if not is_off(v))]


def _packages(
    fields: Mapping[str, FieldPractice],
    settings: CombinationSettings,
    allowed: Callable[[Combination], bool],
) -> dict[str, Combination]:
    if not settings.packages or settings.mode == "one_per_category":
        raise HeadlandError("combinations: `mode: packages` and `packages` go together.")
    packages = {}
    for package, levels in settings.packages.items():
        setting = f"combinations.packages.{package}"
        packages[package] = _present(_checked(fields, levels, setting))
        if package == BASELINE or "@" in package:
            raise HeadlandError(f"{setting}: choose a name that is not baseline and has no '@'.")
        if not allowed(packages[package]):
            raise HeadlandError(
                f"{setting} is empty, is excluded, or adds practices to a conversion. Change it."
            )
    return packages


def _present(levels: Mapping[str, Level]) -> Combination:
    return {name: level for name, level in sorted(levels.items()) if not is_off(level)}


def _checked(
    practices: Mapping[str, Practice], levels: Mapping[str, Level | None], setting: str
) -> dict:
    checked = {}
    for name, level in levels.items():
        if name not in practices:
            raise HeadlandError(
                f"{setting}: '{name}' is not a field practice under practices. "
                f"{suggest(name, practices)}"
            )
        try:
            checked[name] = None if level is None else practices[name].checked_level(level)
        except ValueError as error:
            known = ", ".join(map(level_text, practices[name].levels))
            raise HeadlandError(
                f"{setting}: {name} cannot take, or has no price for, the level '{level}'. "
                f"Its levels are {known}."
            ) from error
    return checked


def _exclusion(
    practices: Mapping[str, Practice], entry: Sequence[str] | Mapping[str, Level]
) -> dict[str, Level | None]:
    levels = entry if isinstance(entry, Mapping) else dict.fromkeys(entry)
    if not levels:
        raise HeadlandError("combinations.exclude has an empty entry. Delete it.")
    return _checked(practices, levels, "combinations.exclude")


def _holds(levels: Combination, exclusion: Mapping[str, Level | None]) -> bool:
    return all(
        name in levels
        if level is None
        else (name not in levels if is_off(level) else levels.get(name) == level)
        for name, level in exclusion.items()
    )


def sites_are_exclusive(practices: Mapping[str, Practice], settings: CombinationSettings) -> bool:
    """Whether a place takes at most one structure, rather than several in series."""
    fields = {name for name, p in practices.items() if isinstance(p, FieldPractice)}
    return settings.mode == "one_per_category" or any(
        len(entry) > 1 and not fields & set(entry) for entry in settings.exclude
    )
