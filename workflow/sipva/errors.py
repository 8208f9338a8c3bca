"""The error that users are meant to see."""


class InputError(ValueError):
    """Input that cannot be analysed. The message is one sentence that names the cause."""
