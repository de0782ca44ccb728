"""One number for how well a simulation fits the calibration years."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from headland.calibration.settings import Search
from headland.calibration.simulation import Quantity, Simulated
from headland.calibration.statistics import flow_unit_warning, goodness_of_fit
from headland.calibration.targets import Observations, Target
from headland.errors import HeadlandError

# The KGE of the observed mean: it stands in where a constant simulation leaves KGE undefined.
_KGE_OF_NO_SKILL = 1 - np.sqrt(2)


@dataclass(frozen=True)
class Objective:
    weights: dict[Target, float]
    statistic: str

    @classmethod
    def of(cls, search: Search, observations: Observations) -> "Objective":
        """Each variable at its finest step; the gauges that have it share its weight."""
        finest: dict[tuple[str, str], Target] = {}
        for target in observations.targets:
            if target.period == "calibration" and search.weights.get(target.variable):
                finest.setdefault((target.gauge.name, target.variable), target)
        gauges = Counter(variable for _, variable in finest)
        for variable, weight in search.weights.items():
            if weight and not gauges[variable]:
                causes = [w for w in observations.warnings if "calibration period" in w]
                raise HeadlandError(
                    f"calibration.search.weights counts {variable}, but the calibration years "
                    "have too little data on it. Change calibration.period, or remove the weight."
                    + "".join(f"\n  {cause}" for cause in causes)
                )
        total = sum(search.weights.values())
        weights = {
            t: search.weights[t.variable] / gauges[t.variable] / total for t in finest.values()
        }
        return cls(weights, search.statistic)

    @property
    def quantities(self) -> list[Quantity]:
        return list(dict.fromkeys(target.quantity for target in self.weights))

    def efficiencies(self, simulated: Simulated) -> dict[Target, float]:
        return {t: self._efficiency(t, simulated) for t in self.weights}

    def score(self, efficiencies: dict[Target, float]) -> float:
        """From -1 to 1. E / (2 - E) keeps one hopeless variable from drowning the others."""
        return sum(self.weights[t] * e / (2 - e) for t, e in efficiencies.items())

    def unit_warnings(self, simulated: Simulated) -> list[str]:
        return [
            f"Gauge '{target.gauge.name}': {warning}"
            for target in self.weights
            if target.variable == "flow"
            and (warning := flow_unit_warning(*target.pairs(simulated[target.quantity]).mean()))
        ]

    def _efficiency(self, target: Target, simulated: Simulated) -> float:
        pairs = target.pairs(simulated[target.quantity])
        fit = goodness_of_fit(pairs["observed"], pairs["simulated"])
        if target.step == "annual" and fit.pbias is not None:
            return 1 - abs(fit.pbias) / 100
        if fit.nse is None or fit.pbias is None:
            raise HeadlandError(
                f"Gauge '{target.gauge.name}' has too few different values of {target.variable} in "
                "the calibration years to fit to. Change calibration.period, or remove its weight."
            )
        if self.statistic == "nse":
            return fit.nse
        return _KGE_OF_NO_SKILL - abs(fit.pbias) / 100 if fit.kge is None else fit.kge
