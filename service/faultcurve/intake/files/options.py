"""The options that override each guess of the file reader."""

from typing import Literal

from pydantic import Field, FiniteFloat

from faultcurve.intake.defects.records import Counting
from faultcurve.intake.fields import Moment, Text
from faultcurve.intake.reading import DateOrder, Decimal, Meaning, TimeMeaning

Separator = Literal["comma", "semicolon", "tab", "pipe", "spaces", "aligned", "none"]


class ReadOptions(Counting):
    """A column is given by its name, or by its position counted from 1."""

    encoding: Text | None = None
    """The text's encoding, such as cp1252."""
    separator: Separator | None = None
    """What parts the cells of a text file. `aligned` is two or more spaces."""
    sheet: Text | None = None
    """A sheet's name or position."""
    table: int | None = Field(None, ge=1)
    """Which table of the sheet or file, from 1."""
    header_row: int | None = Field(None, ge=0)
    """The row that names the columns; 0 if there is none."""
    last_row: int | None = Field(None, ge=1)
    """The last row to read."""
    decimal: Decimal | None = None
    """The decimal mark."""
    date_order: DateOrder | None = None
    """How to read a date such as 01/02/03."""
    meaning: Meaning | None = None
    """What the values are: failures per interval, running totals, gaps, failure times, or one defect per row."""
    value_column: Text | None = None
    """The column with those values; several, with commas, to add them up; or `all` for every cell, line by line."""
    time_column: Text | None = None
    """The column with the intervals' times or the defects' creation dates; `none` numbers the intervals 1, 2, 3…"""
    time_meaning: TimeMeaning | None = None
    """Whether that column holds the intervals' ends, starts or lengths."""
    covariate_columns: Text | None = None
    """The columns of test effort beside counts, with commas between them, or `none`."""
    id_column: Text | None = None
    """The column that identifies a defect; `none` counts every row."""
    type_column: Text | None = None
    """The column with each defect's type, such as Bug or Task."""
    status_column: Text | None = None
    """The column with each defect's status, or `none`."""
    version_column: Text | None = None
    """The column with the version that each defect was found in."""
    fix_version_column: Text | None = None
    """The columns with the versions that each defect is to be fixed in, with commas between them, or `none`."""
    severity_column: Text | None = None
    """The columns with each defect's severity or priority, with commas between them, or `none`."""
    component_column: Text | None = None
    """The column with each defect's component."""
    time_unit: Text | None = None
    """The name of the unit of time."""
    start: Moment | None = None
    """The date at time 0."""
    end: FiniteFloat | None = None
    """The end of observation, for gaps and failure times."""

    @property
    def given(self) -> set[str]:
        return set(self.model_dump(include=set(ReadOptions.model_fields), exclude_defaults=True))
