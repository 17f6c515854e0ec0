"""The report's figures. Each draws on the matplotlib axes that it is given, takes its statistics
from the throng program, and returns the numbers that it drew as a list of rows."""

from .answers import main_effect, morris, pareto, sobol, sobol_pairs, verdicts
from .places import ensemble_map, plan, snapshot
from .spread import convergence, distribution, evacuation_curve, exit_counts, series
from .sweeps import heat_map, sweep

__all__ = [
    "convergence", "distribution", "ensemble_map", "evacuation_curve", "exit_counts", "heat_map",
    "main_effect", "morris", "pareto", "plan", "series", "snapshot", "sobol", "sobol_pairs",
    "sweep", "verdicts",
]
