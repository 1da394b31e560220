"""The package's own exceptions and warnings."""


class EvaluationFailed(Exception):
    """Raise this from the objective function to record a failed evaluation, with its cause, and carry on."""


class CheckpointError(ValueError):
    """A checkpoint or journal is damaged, from another problem, or in a newer format. No file was changed."""


class RunWarning(UserWarning):
    """Something to know about a run, such as that its search has changed since it was stored."""


class EstimateWarning(UserWarning):
    """An exact hypervolume was too slow, and a Monte Carlo estimate was returned."""


class NoResultWarning(UserWarning):
    """A run ended with no feasible point, with every evaluation failed, or with every point rejected."""


class WorkerLost(Exception):
    """A task's worker died, or was killed because its time was up. In that case a second try is not worth its cost."""

    def __init__(self, cause: str, worth_retrying: bool = True) -> None:
        super().__init__(cause)
        self.worth_retrying = worth_retrying
