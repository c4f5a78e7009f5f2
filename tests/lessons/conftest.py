import pytest

from braess_core.catalogue import british


@pytest.fixture(autouse=True)
def no_download(monkeypatch):
    monkeypatch.setattr(british, "_download", lambda name: pytest.fail(f"A lesson tried to download {name}."))


@pytest.fixture
def without_gb120(monkeypatch, tmp_path):
    monkeypatch.setenv("BRAESS_DATA", str(tmp_path))
