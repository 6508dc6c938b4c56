"""Random instances, batches of tasks, cross-checks against other programs, and studies.

generators/, dice              random instances and tasks
tasks, jobs                    a task, and a task with all that is needed to run it elsewhere
runner, mismatches             answers a task, with evidence where it expected otherwise
batches                        reads a file of tasks, and runs jobs in one of the next two ways
pool, cluster, parcels         shares out jobs on this machine, or with their files on Dask
workers, queues                the process that runs jobs, and a wait that Ctrl-C can end
peers                          another program that answers tasks
crosschecking, simpler_tasks   finds a task on which a peer disagrees, and shrinks it
trials, comparable             in a worker: times one run of a study, and makes its answer comparable
studies/, transition, figures  studies from a file, the paper's planned experiment, and what their plots share
"""

from qpref_asp.experiments.batches import batch
from qpref_asp.experiments.crosschecking import Crosscheck, crosscheck
from qpref_asp.experiments.generators import ModelRB, generate, generate_tasks
from qpref_asp.experiments.transition import Measurement, phase_transition, plot_transition

__all__ = [
    "Crosscheck", "Measurement", "ModelRB", "batch", "crosscheck", "generate", "generate_tasks", "phase_transition",
    "plot_transition",
]  # fmt: skip
