"""Pickles of releases before 0.3.0 name their classes by the modules that held them then."""
import sys

from ._binding import abi, cpu, errors
from ._problems import builtin, linear, mixed, precheck, problem, space, variables
from ._results import archive, fronts, result
from ._runs import optimizer

for _module in (
    abi,
    cpu,
    errors,
    builtin,
    linear,
    mixed,
    precheck,
    problem,
    space,
    variables,
    archive,
    fronts,
    result,
    optimizer,
):
    sys.modules[f"hpcmopso._{_module.__name__.rpartition('.')[2]}"] = _module
