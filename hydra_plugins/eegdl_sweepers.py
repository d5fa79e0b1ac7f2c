"""Hydra takes sweepers only from this namespace package."""

from eegdl.sweeps.grid import GridSweeper
from eegdl.sweeps.optuna import OptunaSweeper


class Grid(GridSweeper):
    pass


class Optuna(OptunaSweeper):
    pass
