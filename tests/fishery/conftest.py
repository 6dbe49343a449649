import pytest


@pytest.fixture
def edited(root, tmp_path):
    """The path of a copy of the example, with one passage replaced."""

    def edit(old="", new=""):
        text = (root / "data/fisheries/example.toml").read_text("utf-8")
        assert old in text
        (tmp_path / "mine.toml").write_text(text.replace(old, new, 1), "utf-8")
        return tmp_path / "mine.toml"

    return edit
