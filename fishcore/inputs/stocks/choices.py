"""What a user can say about how to read a file, by a flag or by the same key in its TOML file."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from fishcore.formatting import quoted
from fishcore.inputs.schema import ConflictError, Count, Record, Text

DecimalMark = Literal["point", "comma"]
ErrorScale = Literal["log", "cv", "absolute"]
GapFill = Literal["interpolate", "zero"]
Names = Annotated[tuple[Text, ...], BeforeValidator(lambda n: [n] if isinstance(n, str) else n)]
Switch = Annotated[bool, Field(strict=True)]


@dataclass(frozen=True)
class Condition:
    """`gear=trawl` keeps the rows that have that value, and `gear!=trawl` those that do not."""

    column: str
    value: str
    wanted: bool = True

    @classmethod
    def of(cls, text: str) -> "Condition":
        column, sign, value = text.partition("=")
        if not sign or not column.strip(" !"):
            raise ValueError(f'must be COLUMN=VALUE, such as "gear=trawl" (found {quoted(text)})')
        return cls(column.removesuffix("!").strip(), value.strip(), not column.endswith("!"))

    def __str__(self) -> str:
        return f"{self.column}{'=' if self.wanted else '!='}{self.value}"


def _as_texts(where: Any) -> Any:
    """One condition, or a table such as `{gear = ["trawl", "line"], area = 27}`, as a list."""
    if not isinstance(where, Mapping):
        return [where] if isinstance(where, str) else where
    return [
        f"{column}={value}"
        for column, values in where.items()
        for value in (values if isinstance(values, list | tuple | set) else [values])
    ]


Conditions = Annotated[
    tuple[Annotated[Text, AfterValidator(lambda text: str(Condition.of(text)))], ...],
    BeforeValidator(_as_texts),
]


class Choices(Record):
    """Whatever is left unsaid is worked out from the file, or refused if the file is ambiguous."""

    stock: Text | None = None
    unit: Text | None = None
    first_year: Count | None = None
    last_year: Count | None = None
    sheet: Text | None = None
    encoding: Text | None = None
    decimal: DecimalMark | None = None
    stock_column: Text | None = None
    year_column: Text | None = None
    catch_column: Names = ()
    index_column: Names = ()
    se_column: Names = ()
    effort_column: Text | None = None
    se_scale: ErrorScale | None = None
    index_file: Path | None = None
    se_file: Path | None = None
    id_file: Path | None = None
    where: Conditions = ()
    sum: Switch = False
    fill_gaps: GapFill | None = None
    zero_index_missing: Switch = False

    @model_validator(mode="after")
    def _years_are_in_order(self) -> Self:
        if self.first_year and self.last_year and self.last_year < self.first_year:
            raise ConflictError(
                "last_year", f"must not be before {self.first_year}, the first year"
            )
        return self

    @property
    def conditions(self) -> list[Condition]:
        return [Condition.of(text) for text in self.where]

    @property
    def value_columns(self) -> list[str]:
        """The columns that were named as holding numbers."""
        effort = [self.effort_column] if self.effort_column else []
        return [*self.catch_column, *self.index_column, *self.se_column, *effort]
