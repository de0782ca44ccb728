"""The search for parameters on the real engine, and the checks of what it finds."""

import logging
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from headland.calibration import dds
from headland.calibration.objective import Objective
from headland.calibration.parameters import Parameters, apply_parameters
from headland.calibration.settings import Parameter, Search
from headland.calibration.simulation import Simulator
from headland.errors import HeadlandError, shortlist
from headland.swatplus.project import Project
from headland.terms import Progress

log = logging.getLogger(__name__)

_NEAR_BOUND = 0.01  # of the range
_SAME_SCORE = 1e-7
# Rounded, so that the last bits of a machine's arithmetic do not show in the result.
_DIGITS = 6


@dataclass
class ParameterSearch:
    project: Project
    """It ends with the calibration period, and has none of the parameters yet."""
    fixed: Parameters
    settings: Search
    objective: Objective
    simulate: Simulator
    pool: Executor
    progress: Progress | None = None
    trace: list[dict[str, Any]] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)

    def run(self) -> dict[str, Parameter]:
        """The searched parameters that are worth keeping."""
        unsearched = self.simulate(self._with({}), "calibration start")
        start_score = self._record("start", {}, self.objective.efficiencies(unsearched))
        self.flags += self.objective.unit_warnings(unsearched)
        for flag in self.flags:
            log.warning(flag)
        settings = self.settings
        point, score = dds.maximise(
            self._score_points, self._start(), settings.runs, settings.batch, settings.seed
        )
        if failures := self._failures():
            self.flags.append(
                f"{len(failures)} of the search's {settings.runs} runs failed and were passed "
                f"over. The first: {failures[0].splitlines()[0]}"
            )
        best = found = self._at(point)
        far = self._at(point < 0.5)
        idle = self._idle(point, score)
        for name, share in zip(self._names, point, strict=True):
            if name not in idle and min(share, 1 - share) <= _NEAR_BOUND:
                self.flags.append(
                    f"{name} ended on the {'lower' if share < 0.5 else 'upper'} bound of its "
                    f"range, at {best[name].value:g}. The best value may lie beyond it, or {name} "
                    "may be making up for a fault in the model or the data."
                )
        if idle:
            # An arbitrary value that no gauge constrains could still move the scenarios' loads.
            rest = {name: value for name, value in best.items() if name not in idle}
            dropped = self._score([rest], "check")[0] >= score - _SAME_SCORE
            best = rest if dropped else best
            fate = "The model's own value is kept" if dropped else "Its value is arbitrary"
            self.flags += [
                f"{name} changes nothing in the fit between {found[name].value:g} and "
                f"{far[name].value:g}. {fate}."
                for name in idle
            ]
        if score <= start_score:
            self.flags.append(
                "The search found nothing better than the model as it was, which is kept. "
                "Allow more runs, or change the ranges."
            )
            return {}
        return best

    @property
    def _names(self) -> list[str]:
        return sorted(self.settings.parameters)

    def _start(self) -> np.ndarray:
        """No change where that is in range, and the middle of the range for an absolute value."""
        ranges = [self.settings.parameters[name] for name in self._names]
        shares = [
            0.5 if r.change == "absval" else -r.range[0] / (r.range[1] - r.range[0]) for r in ranges
        ]
        return np.clip(shares, 0, 1)

    def _at(self, point: np.ndarray) -> dict[str, Parameter]:
        parameters = {}
        for name, share in zip(self._names, point, strict=True):
            span = self.settings.parameters[name]
            low, high = span.range
            value = min(max(float(f"{low + share * (high - low):.{_DIGITS}g}"), low), high)
            parameters[name] = Parameter(change=span.change, value=value)
        return parameters

    def _with(self, searched: Parameters) -> Project:
        project = self.project.copy()
        apply_parameters(project, {**self.fixed, **searched})
        return project

    def _idle(self, point: np.ndarray, score: float) -> list[str]:
        """The parameters that can go to the far end of their range without moving the score."""
        probes = np.where(np.eye(len(point), dtype=bool), point < 0.5, point)
        scores = self._score([self._at(probe) for probe in probes], "check")
        return [n for n, s in zip(self._names, scores, strict=True) if abs(s - score) < _SAME_SCORE]

    def _score_points(self, points: np.ndarray) -> list[float]:
        scores = self._score([self._at(point) for point in points], "trial")
        trials = [entry for entry in self.trace if entry["kind"] == "trial"]
        failures = self._failures()
        if len(failures) > len(trials) / 2 and len(trials) >= min(8, self.settings.runs):
            raise HeadlandError(
                f"{len(failures)} of the search's first {len(trials)} runs failed. Narrow the "
                f"ranges of {shortlist(self._names)} in calibration.search.\n{failures[-1]}"
            )
        if self.progress:
            self.progress(len(trials), self.settings.runs)
        return scores

    def _score(self, candidates: Sequence[Parameters], kind: str) -> list[float]:
        runs = [
            self.pool.submit(self.simulate, self._with(candidate), f"calibration {kind} {slot}")
            for slot, candidate in enumerate(candidates, 1)
        ]
        scores = []
        for candidate, run in zip(candidates, runs, strict=True):
            try:
                outcome = self.objective.efficiencies(run.result())
            except HeadlandError as error:
                scores.append(self._record(kind, candidate, {}, str(error)))
            else:
                scores.append(self._record(kind, candidate, outcome))
        return scores

    def _record(
        self, kind: str, candidate: Parameters, efficiencies: dict, failure: str | None = None
    ) -> float:
        score = -np.inf if failure else self.objective.score(efficiencies)
        self.trace.append(
            {
                "kind": kind,
                "values": {name: parameter.value for name, parameter in candidate.items()},
                "score": None if failure else score,
                "fit": {f"{t.gauge.name}: {t.variable}": e for t, e in efficiencies.items()},
                "failure": failure,
            }
        )
        return score

    def _failures(self) -> list[str]:
        return [e["failure"] for e in self.trace if e["failure"] and e["kind"] == "trial"]
