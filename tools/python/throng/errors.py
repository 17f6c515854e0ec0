"""The two ways in which Throng fails, as its exit status tells them apart."""


class ThrongError(Exception):
    """A failure that is not the input's fault."""

    status = 1


class InputError(ThrongError):
    """A fault in what the user gave us. The message names the cause and the remedy."""

    status = 2
