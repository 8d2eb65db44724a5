"""The library's own exception."""


class AccuracyError(ArithmeticError):
    """The promised accuracy cannot be reached for these arguments; the message says why.

    Examples
    --------
    >>> import mpclassical as mc
    >>> issubclass(mc.AccuracyError, ArithmeticError)
    True
    """

    __module__ = "mpclassical"
