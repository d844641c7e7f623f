"""The errors that users see."""


class InputError(ValueError):
    """A file, series or parameter cannot be used. The message names the cause."""
