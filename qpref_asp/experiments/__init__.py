"""Random instances, batches of tasks, cross-checks against other programs, and the paper's planned experiment."""

from qpref_asp.experiments.batches import batch
from qpref_asp.experiments.crosschecking import Crosscheck, crosscheck
from qpref_asp.experiments.generators import ModelRB, generate, generate_tasks
from qpref_asp.experiments.transition import Measurement, phase_transition, plot_transition

__all__ = [
    "Crosscheck", "Measurement", "ModelRB", "batch", "crosscheck", "generate", "generate_tasks", "phase_transition",
    "plot_transition",
]  # fmt: skip
