import pytest

from tests.lsp.editor import Editor


@pytest.fixture
async def unstarted(tmp_path):
    """An editor for the test to start. An internal error in the server fails the test."""
    folder = tmp_path.resolve() / "projects" / "my röbot #1"
    folder.mkdir(parents=True)
    editor = Editor(folder)
    yield editor
    await editor.stop()
    assert editor.bugs == []


@pytest.fixture
async def editor(unstarted):
    await unstarted.start()
    return unstarted
