"""NSGA-II in pymoo and in stock Platypus, on the same problem as headland's."""

import numpy as np
import platypus
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.sampling.rnd import IntegerRandomSampling
from pymoo.optimize import minimize

from headland.optimize.platypus_problem import ChoiceCrossover, ChoiceMutation, PlacementProblem


class Placement(Problem):
    """Evaluated by headland's own sparse product, so that only the algorithms differ."""

    def __init__(self, space):
        super().__init__(n_var=len(space.units), n_obj=2, xl=0, xu=space.count - 1, vtype=int)
        self.space = space

    def _evaluate(self, genes, out, *args, **kwargs):
        out["F"] = self.space.scores(self.space.totals(genes.astype(np.int32)))


class RandomReset(Mutation):
    def __init__(self, chance):
        super().__init__()
        self.chance = chance

    def _do(self, problem, genes, *args, random_state=None, **kwargs):
        plans, units = np.nonzero(random_state.random(genes.shape) < self.chance)
        genes[plans, units] = random_state.integers(problem.space.count[units])
        return genes


def pymoo_front(space, settings, seed):
    """At its fastest: vectorised operators, and no search for duplicates."""
    algorithm = NSGA2(
        pop_size=settings.population,
        sampling=IntegerRandomSampling(),
        crossover=UniformCrossover(prob=settings.crossover),
        mutation=RandomReset(settings.mutation),
        eliminate_duplicates=False,
    )
    result = minimize(Placement(space), algorithm, ("n_gen", settings.generations + 1), seed=seed)
    return space.front_of(result.X.astype(int))


def started_platypus(space, settings):
    """Stock NSGA-II with its first population made: each `step()` is a generation."""
    variator = platypus.GAOperator(
        ChoiceCrossover(settings.crossover), ChoiceMutation(settings.mutation)
    )
    algorithm = platypus.NSGAII(PlacementProblem(space), settings.population, variator=variator)
    algorithm.step()
    return algorithm
