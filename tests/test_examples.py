from pathlib import Path

import pytest

from yagi_lang import load
from yagi_lang.cli.main import main

EXAMPLES = sorted((Path(__file__).parent.parent / "examples").glob("*.yagi"))
FLAGS = {"guess.yagi": ["--sense", "isAbove=" + ",".join(["true"] * 7)]}


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_the_example_checks_clean_and_runs(path, capsys):
    assert load(path).diagnostics == []
    assert main(["run", str(path), "--seed", "1", *FLAGS.get(path.name, [])]) == 0
    assert "Done after" in capsys.readouterr().out
