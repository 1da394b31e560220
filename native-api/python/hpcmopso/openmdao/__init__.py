"""HpcMopso inside OpenMDAO, which must be installed."""
from .driver import Driver

__all__ = ["Driver"]
