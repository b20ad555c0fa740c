"""What every section of the settings shares."""

import os
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
    )

    def with_absolute_paths(self) -> Self:
        """A copy that names the same files from any working folder."""
        return self.model_copy(update={key: _absolute(getattr(self, key)) for key in self.model_fields_set})


class _PathText(str):
    """Marks a setting as a path."""


def _absolute(value: Any) -> Any:
    if isinstance(value, _PathText):
        return _PathText(Path(value).absolute())
    if isinstance(value, tuple):
        return tuple(map(_absolute, value))
    return value.with_absolute_paths() if isinstance(value, Section) else value


def _path(text: str) -> str:
    if "\0" in text:
        raise ValueError("expected a path")
    return _PathText(os.path.expanduser(text))  # noqa: PTH111 (Path's own raises for a file named ~x)


def _no_flag(value: Any) -> Any:
    # YAML reads yes, no, on and off as flags, and Python would count those as 1 and 0.
    if isinstance(value, bool):
        raise ValueError("expected a number")
    return value


def _ascending(span: tuple[float, float]) -> tuple[float, float]:
    if span[0] >= span[1]:
        raise ValueError("expected [lowest, highest]")
    return span


def as_list(value: Any) -> Any:
    """A lone value stands for a list of one, as `--config elements=PATH` gives it."""
    return [] if value is None else value if isinstance(value, list | tuple) else [value]


Positive = Annotated[float, Field(gt=0), BeforeValidator(_no_flag)]
NotNegative = Annotated[float, Field(ge=0), BeforeValidator(_no_flag)]
Share = Annotated[float, Field(ge=0, le=1), BeforeValidator(_no_flag)]
Count = Annotated[int, Field(ge=1), BeforeValidator(_no_flag)]
Span = Annotated[tuple[NotNegative, NotNegative], AfterValidator(_ascending)]
Text = Annotated[str, Field(min_length=1)]
PathText = Annotated[Text, AfterValidator(_path)]
