from collections.abc import Iterator

import pytest
import saltus


@pytest.fixture(scope="session")
def client() -> Iterator[saltus.Client]:
    with saltus.local("--max-states=50") as started:
        yield started
