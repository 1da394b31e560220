"""HpcMopso inside Optuna, which must be installed."""
from .sampler import Sampler

__all__ = ["Sampler"]
