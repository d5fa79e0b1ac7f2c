"""How often the intervals cover, and the test of groups errs, on simulated scores."""

import numpy as np
import scipy
import torch
from common import percent

from eegdl.evaluation.groups import group_tests
from eegdl.evaluation.rates import Decisions, rates_in_use
from eegdl.evaluation.scores import FoldScores, Trials

N_STUDIES, N_PROBES, SIZES = 300, 30, (5, 10, 30)
# The mean genuine score, and the deviations of a person's genuine mean and of impostors' means.
POPULATIONS = {"alike": (3.0, 0.4, 0.3), "unlike": (4.0, 1.0, 0.7), "easy": (6.0, 1.0, 0.5)}


def study(n_people, population, generator, shift=0.0):
    """Normal scores. The genuine ones of the first half of the people are lower by ``shift``."""
    mean, of_genuine, of_impostors = population
    shapes = (n_people, 1, 1), (n_people,), (n_people, 1, n_people)
    means = of_impostors * sum(generator.normal(size=each) for each in shapes) / 3**0.5
    own = generator.normal(mean, of_genuine, n_people) - shift * (
        np.arange(n_people) < n_people / 2
    )
    means[range(n_people), 0, range(n_people)] = own
    scores = torch.from_numpy(generator.normal(means, size=(n_people, N_PROBES, n_people)))
    names = np.array([f"{n:02}" for n in range(n_people)])
    rows = np.arange(n_people * N_PROBES)
    return [FoldScores(0, rows, names.repeat(N_PROBES), names, scores.flatten(0, 1))]


def true_rates(population):
    """The threshold for an FMR of 1 %, and the population's rates."""
    mean, genuine, impostor = population[0], *np.hypot(1, population[1:])
    threshold, normal = impostor * scipy.stats.norm.isf(0.01), scipy.stats.norm
    eer, fnmr = normal.sf(mean / (genuine + impostor)), normal.cdf(threshold, mean, genuine)
    return threshold, {"eer": eer, "fmr": 0.01, "fnmr": fnmr}


def coverage(_):
    rows = []
    for name, population in POPULATIONS.items():
        (threshold, truth), generator = true_rates(population), np.random.default_rng(0)
        rows.append(row := [name, percent(truth["eer"], 1)])
        for size in SIZES:
            studies = (study(size, population, generator) for _ in range(N_STUDIES))
            found = (
                rates_in_use(s, Trials(s).eer(), Decisions.at(s, [threshold])) for s in studies
            )
            bounds = [[each[f"{rate}_interval"] for rate in truth] for each in found]
            (low, high), rates = np.moveaxis(bounds, -1, 0), [*truth.values()]
            covered = ((low <= rates) & (rates <= high)).mean(axis=0)
            row.append(", ".join(percent(each, 0) for each in covered))
    return ["People are", "EER", *(f"{size} people: EER, FMR, FNMR" for size in SIZES)], rows


def groups(_):
    population, generator, rows = POPULATIONS["unlike"], np.random.default_rng(0), []
    threshold, _ = true_rates(population)
    for shift in (0, 1, 2):
        rows.append(row := [shift])
        for size in SIZES[1:]:
            halves = {"half": np.array(["a", "b"]).repeat(size // 2)}
            studies = (study(size, population, generator, shift) for _ in range(N_STUDIES))
            tests = [group_tests(Decisions.at(s, [threshold]), halves)["half"] for s in studies]
            row.append(percent(np.mean([min(each.values()) < 0.05 for each in tests]), 0))
    return ["Planted difference", *(f"{size} people" for size in SIZES[1:])], rows


TABLES = {"interval_coverage": coverage, "group_tests": groups}
