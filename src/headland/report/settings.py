"""The `report` section of the config."""

from typing import Literal

from pydantic import Field

from headland.settings import Settings

FigureFormat = Literal["png", "svg", "pdf"]


class ReportSettings(Settings):
    """How results are shown. Nothing here changes a number."""

    title: str = Field(
        "Conservation plans for the watershed",
        min_length=1,
        description="Heading of the report.",
    )
    currency: str = Field(
        "$",
        min_length=1,
        max_length=8,
        description="Symbol or code written with every cost, such as $, € or ETB. "
        "It is a label: no price is converted.",
    )
    formats: list[FigureFormat] = Field(
        ["png", "svg"],
        description="Formats in which the default target writes every figure to results/figures. "
        "Any figure can still be asked for by name in png, svg or pdf.",
    )
    dpi: int = Field(300, ge=50, le=1200, description="Resolution of PNG figures, in dots an inch.")
