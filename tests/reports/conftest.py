import pytest


@pytest.fixture
def campaign(tmp_path):
    """Write a campaign file, and return its path."""

    def write(text, name="campaign.toml"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return write
