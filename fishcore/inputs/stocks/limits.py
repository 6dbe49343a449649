"""How much a stock file may hold. Each limit is far above any real file."""

MOST_BYTES = 50_000_000
MOST_CELLS = 10_000_000
MOST_ROWS = 500_000
MOST_UNLABELLED_ROWS = 20_000
"""In a file with a year column and no column that tells stocks apart."""
MOST_COLUMNS = 5_000
MOST_WORKBOOK_BYTES = 50_000_000
"""Once unpacked."""
MOST_YEARS = 1_000
MOST_INDICES = 50
MOST_TITLE_ROWS = 200
"""Above the header."""
LARGEST_VALUE = 1e30
SMALLEST_VALUE = 1e-30
"""Other than zero."""


def too_many(what: str, limit: int) -> str:
    """The cause and remedy for a file beyond a limit."""
    return f"has more than the limit of {limit:,} {what}; keep only the part that you need"
