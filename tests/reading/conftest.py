import pytest

from fishcore.assessment.settings import read_stock
from fishcore.errors import InputError


@pytest.fixture
def saved(tmp_path):
    """Saves text or bytes as a file, and gives its path."""

    def save(contents, name="stock.csv"):
        path = tmp_path / name
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return path

    return save


@pytest.fixture
def read(saved):
    return lambda contents, **options: read_stock(saved(contents), **options)


@pytest.fixture
def refusal(read):
    """The message with which a file is refused."""

    def refuse(contents, **options):
        with pytest.raises(InputError) as caught:
            read(contents, **options)
        return str(caught.value)

    return refuse


@pytest.fixture
def catches(read):
    """A file's catch by year."""

    def by_year(contents, **options):
        series = read(contents, **options)
        return dict(zip(series.years.tolist(), series.catch.tolist(), strict=True))

    return by_year
