import sys

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcInternalError

PROGRAM = 'include "lib/lib.yagi"\nproc main() { p(); }\n#- lib/lib.yagi\n# Does *nothing*.\nproc p() {}\n'
TWINS = "proc p() {}\nproc p() { $x = 1; }\n"
CALL = lsp.Position(1, 14)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32"])
async def test_typing_in_an_untitled_buffer(unstarted, encoding):
    editor, name = unstarted, "untitled:Untitled-1"
    await editor.start(encoding=encoding)
    assert editor.server_capabilities.position_encoding == encoding
    start = '# \f \u2028\r\n#\rproc main() { "é😀" != ""; '
    middle = start + '$größe = 2; "😀" != ""; '
    cursor = editor.open(name, middle + "$0$grö > 1; }")
    (error,) = await editor.diagnostics(name)
    assert (error.code, error.range) == ("unknown-variable", lsp.Range(cursor, editor.end_of(middle + "$grö")))
    editor.edit(name, "ß", error.range.end)
    editor.edit(name, "e", editor.end_of(middle + "$größ"))
    assert await editor.codes(name) == []
    assert (await editor.hover(name, cursor)).contents.value == "```yagi\n$größe: int[2:2]\n```"
    (link,) = await editor.definition(name, cursor)
    assert (link.target_uri, link.target_selection_range.start) == (name, editor.end_of(start))


async def test_unsaved_text_wins_until_it_is_closed(editor):
    editor.write(PROGRAM)
    editor.open("main.yagi")
    (link,) = await editor.definition("main.yagi", CALL)
    assert link.target_uri == editor.uri("lib/lib.yagi")
    assert r"Does \*nothing\*." in (await editor.hover("main.yagi", CALL)).contents.value
    respelled = editor.uri("lib/lib.yagi").replace("lib.yagi", "%6Cib.yagi")
    editor.open(respelled, "proc p(int $n) { nope(); }")
    assert (await editor.codes("main.yagi"), await editor.codes(respelled)) == (
        ["wrong-argument-count"],
        ["unknown-name"],
    )
    editor.close(respelled)
    assert (await editor.codes("main.yagi"), await editor.codes(respelled)) == ([], [])


async def test_a_file_opened_alone_without_a_folder(unstarted):
    editor = unstarted
    await editor.start(with_folder=False)
    editor.write(PROGRAM)
    editor.open("lib/lib.yagi")
    assert await editor.codes("lib/lib.yagi") == []
    editor.edit("lib/lib.yagi", "")
    assert await editor.codes("main.yagi") == ["unknown-name"]
    editor.close("lib/lib.yagi")
    assert await editor.codes("main.yagi") == []


async def test_a_watching_client(editor):
    editor.write(PROGRAM)
    editor.open("lib/lib.yagi")
    assert await editor.codes("lib/lib.yagi") == []
    assert [entry.method for entry in editor.registrations] == [lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES]
    (editor.folder / "main.yagi").unlink()
    event = lsp.FileEvent(editor.uri("main.yagi"), lsp.FileChangeType.Deleted)
    editor.client.workspace_did_change_watched_files(lsp.DidChangeWatchedFilesParams([event]))
    assert await editor.codes("lib/lib.yagi") == ["unused-declaration"]


async def test_a_client_that_watches_nothing(unstarted):
    editor = unstarted
    await editor.start(lsp.ClientCapabilities())
    editor.write(PROGRAM)
    editor.open("main.yagi")
    editor.write("#- lib/lib.yagi\nproc p() { nope(); }")
    await editor.comes_to_show("lib/lib.yagi", ["unknown-name"])
    (editor.folder / "lib").rename(editor.folder / "moved")
    await editor.comes_to_show("main.yagi", ["unreadable-include"])
    assert await editor.codes("lib/lib.yagi") == []
    (editor.folder / "moved").rename(editor.folder / "lib")
    await editor.comes_to_show("main.yagi", [])
    assert editor.registrations == []


async def test_a_capable_client(editor):
    editor.open("main.yagi", TWINS)
    found = {diagnostic.code: diagnostic for diagnostic in await editor.diagnostics("main.yagi")}
    assert found["duplicate-name"].related_information[0].location.range.start == lsp.Position(0, 5)
    assert list(found["unused-variable"].tags) == [lsp.DiagnosticTag.Unnecessary]
    editor.open("other.yagi", "enum E { A }\nproc main(E $e) {}")
    params = lsp.TypeDefinitionParams(editor.identifier("other.yagi"), lsp.Position(1, 13))
    (link,) = await editor.client.text_document_type_definition_async(params)
    assert (link.target_range.start, link.target_selection_range.start) == (lsp.Position(0, 0), lsp.Position(0, 5))


async def test_a_plain_client(unstarted):
    editor = unstarted
    await editor.start(lsp.ClientCapabilities())
    editor.open("main.yagi", "# *Twin*\n" + TWINS)
    found = {diagnostic.code: diagnostic for diagnostic in await editor.diagnostics("main.yagi")}
    assert "main.yagi:2: first declared here" in found["duplicate-name"].message
    assert not any(diagnostic.related_information or diagnostic.tags for diagnostic in found.values())
    contents = (await editor.hover("main.yagi", lsp.Position(1, 5))).contents
    assert contents == lsp.MarkupContent(lsp.MarkupKind.PlainText, "proc p()\n\n*Twin*")
    assert isinstance((await editor.definition("main.yagi", lsp.Position(1, 5)))[0], lsp.Location)


async def test_places_that_do_not_exist(editor):
    editor.open("main.yagi", "proc main() {")
    editor.edit("main.yagi", "}", lsp.Position(0, 500), lsp.Position(70, 0))
    editor.edit("never-opened.yagi", "x")
    editor.close("never-opened.yagi")
    assert await editor.codes("main.yagi") == []
    assert await editor.hover("main.yagi", lsp.Position(99, 99)) is None
    assert await editor.definition("gone.yagi", lsp.Position(0, 0)) is None


async def test_a_failing_handler_is_logged_and_survived(unstarted):
    editor = unstarted
    script = "import yagi_lsp.features.definition as d; d.definition = lambda *_: 1 / 0; import yagi_lsp.__main__"
    await editor.start(command=[sys.executable, "-c", script])
    editor.open("main.yagi", "proc p() {}")
    with pytest.raises(JsonRpcInternalError):
        await editor.definition("main.yagi", lsp.Position(0, 5))
    assert await editor.hover("main.yagi", lsp.Position(0, 5))
    (bug,) = editor.bugs
    assert "ZeroDivisionError" in bug
    editor.client.log_messages.clear()
