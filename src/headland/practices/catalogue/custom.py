"""A practice of the user's own, given as table edits, fixed removal rates, or both."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field, model_validator

from headland.errors import HeadlandError
from headland.practices.base import LEVELS_HELP, FieldPractice
from headland.practices.costs import Extent
from headland.practices.treatment import Treatment
from headland.settings import Settings
from headland.swatplus.hrus import Hru

Share = Annotated[float, Field(ge=0, le=1)]


class Removal(Settings):
    """Fractions, from 0 to 1. The engine's routine spares pesticide and tile flow."""

    sediment: Share = Field(0.0, description="Share of the sediment removed.")
    nitrogen: Share = Field(0.0, description="Share of particulate and dissolved N removed.")
    phosphorus: Share = Field(0.0, description="Share of particulate and dissolved P removed.")
    soluble_nitrogen: Share | None = Field(None, description="For dissolved N, if it differs.")
    soluble_phosphorus: Share | None = Field(None, description="For dissolved P, if it differs.")


class Edit(Settings):
    table: Literal[
        "topography.hyd",
        "hydrology.hyd",
        "cntable.lum",
        "cons_practice.lum",
        "ovn_table.lum",
        "tiledrain.str",
        "filterstrip.str",
        "grassedww.str",
        "bmpuser.str",
    ] = Field(description="The field gets its own copy of its row in this table.")
    row: str | None = Field(None, description="Point the field to this row instead, or to null.")
    column: str | None = Field(None, description="The column to change.")
    set: float | None = Field(None, description="Its new value.")
    multiply: float | None = Field(None, description="A factor on its value.")
    add: float | None = Field(None, description="An amount added to its value.")

    @model_validator(mode="after")
    def _one_change(self) -> "Edit":
        changes = sum(value is not None for value in (self.set, self.multiply, self.add))
        if changes != (self.column is not None) or (self.row is None and self.column is None):
            raise ValueError("give `row`, or `column` with one of set, multiply and add")
        return self


class Custom(FieldPractice):
    levels: Sequence[bool] = Field((False, True), description=LEVELS_HELP)
    removal: Removal | None = Field(None, description="Fixed shares removed at the field's edge.")
    edits: list[Edit] = Field([], description="Made as written, even if they worsen a field.")
    land_taken_share: Share = Field(0.0, description="Share of the field taken out of production.")

    @model_validator(mode="after")
    def _does_something(self) -> "Custom":
        if self.removal is None and not self.edits:
            raise ValueError("give `removal` or `edits`")
        return self

    def apply(self, treatment: Treatment, level: bool) -> None:
        field = treatment.field
        for edit in self.edits:
            if edit.row is not None:
                field.use_row(edit.table, edit.row)
            if edit.column is not None:
                table = treatment.project.table(edit.table)
                if not 0 < table.position(edit.column) < len(table.columns):
                    raise HeadlandError(
                        f"'{edit.column}' of {edit.table} is not a number that the engine reads. "
                        f"Edit one of {', '.join(table.columns[1:])}."
                    )
                value = field.get(edit.table, edit.column) if edit.set is None else edit.set
                factor = 1.0 if edit.multiply is None else edit.multiply
                field.set(edit.table, edit.column, value * factor + (edit.add or 0.0))
        if rates := self.removal:
            treatment.remove(
                rates.sediment,
                rates.phosphorus,
                rates.phosphorus if rates.soluble_phosphorus is None else rates.soluble_phosphorus,
                rates.nitrogen,
                rates.nitrogen if rates.soluble_nitrogen is None else rates.soluble_nitrogen,
            )

    def extent(self, hru: Hru, level: bool) -> Extent:
        taken_ha = hru.area_ha * self.land_taken_share
        return replace(super().extent(hru, level), land_taken_ha=taken_ha)
