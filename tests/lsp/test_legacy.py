"""`.y` files through the protocol."""

from lsprotocol import types as lsp

PROGRAM = 'action go($to) signal: $to; end action\nproc tour() go("a"); end proc\nproc tour($x) end proc\ng$0o("b");'


async def test_names_reach_the_editor_as_written(editor):
    position, client, file = editor.open("main.y", PROGRAM), editor.client, editor.identifier("main.y")
    assert await editor.codes("main.y") == []
    symbols = await client.text_document_document_symbol_async(lsp.DocumentSymbolParams(file))
    assert [symbol.name for symbol in symbols] == ["go", "tour", "tour"]
    lenses = await client.text_document_code_lens_async(lsp.CodeLensParams(file))
    runs = [lens for lens in lenses if lens.command.title == "Run"]
    assert [(lens.range.start.line, lens.command.arguments[0].get("procedure")) for lens in runs] == [
        (1, "tour"),
        (3, None),
    ]
    (item,) = await client.text_document_prepare_call_hierarchy_async(lsp.CallHierarchyPrepareParams(file, position))
    calls = await client.call_hierarchy_incoming_calls_async(lsp.CallHierarchyIncomingCallsParams(item))
    assert [call.from_.name for call in calls] == ["tour", "main.y"]


async def test_a_launch_takes_strings_for_any_overload(editor):
    editor.open("main.y", PROGRAM)
    ask, uri = editor.client.protocol.send_request_async, editor.uri("main.y")
    described = await ask("yagi/describeLaunch", {"uri": uri})
    assert described.legacy
    assert [(found.name, len(found.parameters)) for found in described.procedures] == [("tour", 0), ("tour", 1)]
    checked = await ask("yagi/checkValue", {"uri": uri, "name": "tour", "parameter": 0, "text": "C-RS1"})
    assert checked.value == '"C-RS1"'


async def test_a_file_that_turns_out_to_be_yacc_loses_its_diagnostics(editor):
    editor.open("main.y", "proc p() nothing(); end proc")
    assert await editor.codes("main.y") == ["unknown-name"]
    editor.edit("main.y", "%%\naction : proc ;")
    assert await editor.codes("main.y") == []
    assert await editor.hover("main.y", lsp.Position(1, 2)) is None
