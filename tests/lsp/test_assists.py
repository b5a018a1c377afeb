"""Completion, signature help and code actions, through the protocol."""

from lsprotocol import types as lsp

GO = "enum Room { Hall }\n# Drives.\naction go(Room $to, Room $via) {}\n"


async def completions(editor, text, trigger=None):
    position = editor.open("main.yagi", text)
    context = trigger and lsp.CompletionContext(lsp.CompletionTriggerKind.TriggerCharacter, trigger)
    params = lsp.CompletionParams(editor.identifier("main.yagi"), position, context=context)
    return {item.label: item for item in (await editor.client.text_document_completion_async(params)).items}


async def signature(editor):
    params = lsp.SignatureHelpParams(editor.identifier("s.yagi"), editor.open("s.yagi", GO + "proc p() { go(1, $0"))
    found = await editor.client.text_document_signature_help_async(params)
    return found.signatures[0].parameters[found.active_parameter].label


async def actions(editor, name, position, only=None):
    context = lsp.CodeActionContext(await editor.diagnostics(name), only)
    params = lsp.CodeActionParams(editor.identifier(name), lsp.Range(position, position), context)
    return await editor.client.text_document_code_action_async(params)


async def test_snippets_and_offsets(editor):
    go = (await completions(editor, GO + 'proc p() { "😀" != ""; g$0\n}'))["go"]
    assert go.text_edit == lsp.TextEdit(lsp.Range(lsp.Position(3, 23), lsp.Position(3, 24)), "go(${1:to}, ${2:via});")
    assert (go.insert_text_format, go.documentation.value) == (lsp.InsertTextFormat.Snippet, "Drives.")
    assert tuple(await signature(editor)) == (20, 29)


async def test_a_plain_client_gets_plain_answers(unstarted):
    await unstarted.start(lsp.ClientCapabilities())
    go = (await completions(unstarted, GO + "proc p() { g$0 }"))["go"]
    assert (go.text_edit.new_text, go.insert_text_format, go.documentation) == ("go", None, "Drives.")
    assert await signature(unstarted) == "Room $via"
    assert await actions(unstarted, "main.yagi", lsp.Position(3, 11)) is None


async def test_include_paths(editor):
    editor.write("#- lib/maps.yagi\n\n#- lib/notes.txt\n\n#- top.yagi\n")
    assert list(await completions(editor, 'include "$0', '"')) == ["top.yagi", "lib/"]
    (maps,) = (await completions(editor, 'include "lib/m$0"')).values()
    assert (maps.text_edit.new_text, maps.text_edit.range.start.character) == ("maps.yagi", 13)
    assert await completions(editor, "proc p(int $n) { 1 /$0", "/") == {}


async def test_code_actions(editor):
    position = editor.open("main.yagi", "proc main() { pick [_] $0from [boolean]; }")
    fix, everything = await actions(editor, "main.yagi", position)
    assert (fix.kind, fix.is_preferred, fix.diagnostics[0].code) == ("quickfix", True, "from-instead-of-in")
    (change,) = fix.edit.document_changes
    assert (change.text_document.version, change.edits[0].new_text) == (1, "in")
    assert list(await actions(editor, "main.yagi", position, ["source.fixAll"])) == [everything]


async def test_no_action_for_a_warning_that_the_settings_ignore(editor):
    (editor.folder / "yagi.toml").write_text('[check]\nignore = ["unused-declaration"]')
    assert not await actions(editor, "main.yagi", editor.open("main.yagi", "fluent $0f[]\n"))


async def test_unreachable_code_is_faded(editor):
    editor.open("main.yagi", "proc main() { false; main(); }")
    found = {diagnostic.code: diagnostic for diagnostic in await editor.diagnostics("main.yagi")}
    assert list(found["unreachable-code"].tags) == [lsp.DiagnosticTag.Unnecessary]


async def test_the_comment_silences_its_warning(editor):
    position = editor.open("main.yagi", "fluent $0f[]\n")
    (edit,) = (await actions(editor, "main.yagi", position))[-1].edit.document_changes[0].edits
    editor.edit("main.yagi", edit.new_text, edit.range.start, edit.range.end)
    assert await editor.codes("main.yagi") == []
