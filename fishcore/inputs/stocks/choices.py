"""What a user can say about how to read a file, by a flag or by the same key in its TOML file."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, model_validator

from fishcore.inputs.schema import ConflictError, Count, Record, Text

DecimalMark = Literal["point", "comma"]
ErrorScale = Literal["log", "cv", "absolute"]
Names = Annotated[tuple[Text, ...], BeforeValidator(lambda n: [n] if isinstance(n, str) else n)]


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

    @model_validator(mode="after")
    def _years_are_in_order(self) -> Self:
        if self.first_year and self.last_year and self.last_year < self.first_year:
            raise ConflictError(
                "last_year", f"must not be before {self.first_year}, the first year"
            )
        return self

    def covers(self, year: int) -> bool:
        """Whether `year` is among those asked for."""
        return (self.first_year or year) <= year <= (self.last_year or year)
