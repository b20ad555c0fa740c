import os
from pathlib import Path

import pytest

REAL_DATA = Path(os.environ.get("ORBITLIFE_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))


@pytest.fixture(scope="session")
def real_data():
    if not REAL_DATA.is_dir():
        pytest.skip("needs real element sets: point ORBITLIFE_TEST_DATA at them")
    return REAL_DATA
