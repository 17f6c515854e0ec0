"""Results, figures and reports of the Throng crowd simulator."""

from .errors import InputError, ThrongError

__all__ = ["InputError", "ThrongError"]
