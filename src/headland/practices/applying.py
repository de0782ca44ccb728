"""Put practices on the HRUs of a project."""

from collections.abc import Mapping

from headland.practices.base import FieldPractice, Practice, is_off
from headland.practices.treatment import Scales, Treatment
from headland.swatplus.hrus import Hru, read_hrus
from headland.swatplus.management import ManagementEditor
from headland.swatplus.project import Project
from headland.swatplus.references import management_faults, report_faults
from headland.swatplus.text import render
from headland.terms import Level

Levels = Mapping[str, Level]
_SCALES_FILE = "calibration.scale"


def apply_practices(
    project: Project,
    practices: Mapping[str, Practice],
    plan: Levels | Mapping[str, Levels],
    engine_revision: str,
    uniform: bool = False,
) -> None:
    """Edit `project` so that each HRU has those of its planned practices that it may take.

    `plan` gives levels by practice for each HRU's name or, if `uniform`, for all HRUs at once.
    """
    hrus = read_hrus(project)
    wanted: list[Levels] = [plan if uniform else plan.get(h.name, {}) for h in hrus]  # type: ignore[misc]
    used = sorted({name for levels in wanted for name in levels})
    fields = {name: p for name in used if isinstance(p := practices[name], FieldPractice)}
    eligible = {name: practice.eligible(name, project, hrus) for name, practice in fields.items()}
    scales = _read_scales(project)
    editor = ManagementEditor(project)
    for index, (hru, levels) in enumerate(zip(hrus, wanted, strict=True)):
        names = [n for n in fields if eligible[n][index] and not is_off(levels.get(n, 0))]
        if names:
            treatment = Treatment(
                editor.field(hru), engine_revision, scales.get(hru.name, Scales())
            )
            for name in names:
                fields[name].apply(treatment, levels[name])
    editor.save()
    report_faults(management_faults(project))


def record_scales(uncalibrated: Project, calibrated: Project) -> None:
    """Note in `calibrated` how its tables were scaled, so that practices are scaled alike."""

    def values(project: Project, hru: Hru) -> list[float]:
        land_uses = project.table("landuse.lum")
        return [
            project.table(table).number(land_uses.get(hru.land_use, pointer), column)
            for table, pointer, column in (
                ("cons_practice.lum", "cons_prac", "usle_p"),
                ("ovn_table.lum", "ov_mann", "ovn_mean"),
            )
        ]

    rows: list[list[object]] = [["name", "usle_p", "roughness"]]
    for before, after in zip(read_hrus(uncalibrated), read_hrus(calibrated), strict=True):
        pairs = zip(values(uncalibrated, before), values(calibrated, after), strict=True)
        ratios = [new / old if old else 1.0 for old, new in pairs]
        if ratios != [1.0, 1.0]:
            rows.append([after.name, *ratios])
    if len(rows) > 1:
        calibrated.set_text(_SCALES_FILE, render("read by headland, not by SWAT+", rows))


def _read_scales(project: Project) -> dict[str, Scales]:
    return {row[0]: Scales(*map(float, row[1:])) for row in project.table(_SCALES_FILE).rows}
