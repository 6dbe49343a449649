import pytest
from pydantic import model_validator

from fishcore.errors import InputError
from fishcore.inputs import toml
from fishcore.inputs.schema import ConflictError, Positive, Record, Versioned


class Stock(Record):
    capacity: Positive
    threshold: Positive

    @model_validator(mode="after")
    def _ordered(self):
        if self.threshold >= self.capacity:
            raise ConflictError("threshold", "must be below capacity")
        return self


class File(Versioned):
    stock: Stock
    starts: tuple[Positive, ...] = ()


GOOD = "starts = [1, 2]\n[stock]\ncapacity = 10\nthreshold = 2  # é\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_opens_as_editors_save_it(tmp_path, encoding):
    (tmp_path / "p.toml").write_text(GOOD, encoding=encoding, newline="\r\n")
    assert toml.load(tmp_path / "p.toml", File).stock == Stock(capacity=10, threshold=2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("capacity", "capacty", 'stock.capacty: unknown key; did you mean "capacity"?'),
        ("capacity = 10", "", "stock.capacity: is missing"),
        ("= 10", "= -1", "stock.capacity: must be greater than 0 (found -1)"),
        ("= 10", '= "10"', "stock.capacity: must be a number, without quotes (found '10')"),
        ("= 10", "= true", "stock.capacity: must be a number, without quotes (found True)"),
        ("= 10", "= inf", "stock.capacity: must be a finite number (found inf)"),
        ("= 10", "= 1", "stock.threshold: must be below capacity"),
        ("2]", "0]", "starts[2]: must be greater than 0 (found 0)"),
        ("starts", "format = 2\nstarts", "format: this fishcore reads format 1, not 2"),
        ("= 10", "= ", "is not valid TOML: Invalid value (at line 3"),
    ],
)
def test_a_mistake_is_one_line_with_file_key_and_cause(tmp_path, old, new, message):
    path = tmp_path / "p.toml"
    path.write_text(GOOD.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError) as refusal:
        toml.load(path, File)
    (line,) = str(refusal.value).splitlines()
    assert line.startswith(f"{path}: {message}")


def test_a_missing_or_misencoded_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"p\.toml: cannot be read"):
        toml.load(tmp_path / "p.toml", File)
    (tmp_path / "p.toml").write_text(GOOD, encoding="cp1252")
    with pytest.raises(InputError, match="line 4: is not UTF-8"):
        toml.load(tmp_path / "p.toml", File)
