"""The errors that users see."""


class InputError(ValueError):
    """A file, series or parameter cannot be used. The message names the cause."""


class QuestionError(InputError):
    """A file does not say how it is to be read, so the user has to."""


class ReadingWarning(UserWarning):
    """A file was read, but something about it deserves a look."""
