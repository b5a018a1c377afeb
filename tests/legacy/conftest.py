import re

import pytest

from tests.cli.launching import Ended
from yagi_lang.cli.main import main


@pytest.fixture
def yagi(tmp_path, capsys, monkeypatch):
    """Calls the command line on a legacy program. No output may show the qualifier of a routine's name."""
    monkeypatch.chdir(tmp_path)

    def call(command, text, *flags, name="robot.y"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        ended = Ended(main([command, name, *flags]), *capsys.readouterr())
        assert not re.search(r"\w/(\d|signal)\b|internal error", ended.out + ended.err)
        return ended

    return call
