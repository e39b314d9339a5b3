"""The errors that FuzzyPort raises. Each message names the cause and the remedy."""


class FuzzyPortError(Exception):
    """Base of every FuzzyPort error. Its message is a sentence, or a note with two wordings.

    >>> try:
    ...     preset("startr", universe)
    ... except FuzzyPortError as error:
    ...     print(type(error).__name__)
    InputError
    """


class InputError(FuzzyPortError):
    """The data or the problem is malformed, or one lacks what the other needs."""


class InfeasibleError(FuzzyPortError):
    """The constraints contradict each other."""


class DataSourceError(FuzzyPortError):
    """A remote data source did not deliver."""


class SolverError(FuzzyPortError):
    """No solver produced a usable portfolio."""
