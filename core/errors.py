"""The errors that noisydup raises on purpose. Anything else is a fault of ours."""


class InputError(ValueError):
    """An argument or a file is not valid. The message names the cause."""


class LimitError(InputError):
    """The input is valid, but past a stated limit."""


class UserCodeError(InputError):
    """A user's construction or channel raised an exception or returned nonsense."""


class DecodingError(ValueError):
    """No codeword with the given length and syndrome explains the received word."""
