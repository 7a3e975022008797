import pytest

from support.plants import LINE
from support.recorded import RecordedDesk


@pytest.fixture
def desk(tmp_path):
    desk = RecordedDesk(LINE, tmp_path / "state")
    yield desk
    desk.journalled.close()
