"""Exact model counts, marginals, samples, best models and explanations.

>>> import geosat
>>> with geosat.Model([[1, 2], [-1, 3]]) as model:
...     model.count(), model.count([1])
(4, 2)

A Model holds a process of "geosat serve", whose program comes with this package.
"""

from ._answers import Best, Choices, Configuration, Explanation, Marginal, Reason, Variable
from ._errors import (
    CancelledError,
    GeosatError,
    GeosatWarning,
    ImpossibleError,
    InputError,
    MemoryLimitError,
    RequestError,
    TimeLimitError,
)
from ._model import Model
from ._numbers import Complex, Number, Real
from ._process import program

__all__ = [
    "Best",
    "CancelledError",
    "Choices",
    "Complex",
    "Configuration",
    "Explanation",
    "GeosatError",
    "GeosatWarning",
    "ImpossibleError",
    "InputError",
    "Marginal",
    "MemoryLimitError",
    "Model",
    "Number",
    "Real",
    "Reason",
    "RequestError",
    "TimeLimitError",
    "Variable",
    "program",
]
