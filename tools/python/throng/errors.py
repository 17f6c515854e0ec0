"""The two ways in which Throng fails, as its exit status tells them apart."""


class ThrongError(Exception):
    """A failure that is not the input's fault."""

    status = 1


class InputError(ThrongError):
    """A fault in what the user gave us. The message joins the fields; any may be empty, or 0."""

    status = 2

    def __init__(self, message: str = "", file: str = "", line: int = 0, key: str = "",
                 problem: str = "", remedy: str = "") -> None:
        super().__init__(message)
        self.file, self.line, self.key = file, line, key
        self.problem, self.remedy = problem or message, remedy

    @classmethod
    def about(cls, key: str, problem: str, remedy: str) -> "InputError":
        """A fault that stands in no file."""
        message = (f"{key}: " if key else "") + problem + (f"\n  {remedy}" if remedy else "")
        return cls(message, key=key, problem=problem, remedy=remedy)
