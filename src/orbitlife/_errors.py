"""The one exception that stands for a user's mistake."""

from os import PathLike


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the line and the cause, where known."""

    def __init__(self, cause: str, path: str | PathLike[str] | None = None, line: int | None = None) -> None:
        self.cause = cause
        self.path = path
        self.line = line
        place = [str(path)] if path is not None else []
        if line is not None:
            place.append(f"line {line}")
        super().__init__(f"{', '.join(place)}: {cause}" if place else cause)
