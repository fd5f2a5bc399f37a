"""An exception for each code of an error reply."""


class GeosatError(Exception):
    """Any failure of geosat. Raised as such, it says that the process is closed, gone or at fault."""


class RequestError(GeosatError, ValueError):
    """The question has no meaning for this model, as with a mistyped name."""


class InputError(GeosatError, ValueError):
    """The model could not be read."""


class ImpossibleError(GeosatError):
    """A network gives the evidence the probability 0."""


class TimeLimitError(GeosatError, TimeoutError):
    """The time limit passed."""


class MemoryLimitError(GeosatError, MemoryError):
    """The answer needs more memory than the model's process may take."""


class CancelledError(GeosatError):
    """Another thread called Model.cancel."""


class GeosatWarning(UserWarning):
    """Something in a model's file may surprise."""


BY_CODE: dict[str, type[GeosatError]] = {
    "request": RequestError,
    "input": InputError,
    "impossible": ImpossibleError,
    "timeout": TimeLimitError,
    "memory": MemoryLimitError,
    "cancelled": CancelledError,
}
