import asyncio

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from tests.lsp.editor import PATIENCE

FILES = """
    include "lib.yagi"
    proc main() {
      "😀" != ""; go(1);
    }
    #- lib.yagi
    enum E { A }
    action go(int $to) {}
    #- other.yagi
    include "lib.yagi"
    proc other() { go(2); }
    """
MAIN = "main.yagi"
CALL = lsp.Range(lsp.Position(2, 14), lsp.Position(2, 16))
EVERYTHING = lsp.Range(lsp.Position(0, 0), lsp.Position(99, 99))


def open_main(editor):
    editor.write(FILES)
    editor.open(MAIN)
    return editor.client, editor.identifier(MAIN)


async def test_references_rename_and_calls_reach_files_that_are_not_open(editor):
    client, main = open_main(editor)
    uris = [editor.uri(name) for name in ("lib.yagi", MAIN, "other.yagi")]
    params = lsp.ReferenceParams(lsp.ReferenceContext(True), main, CALL.start)
    assert [place.uri for place in await client.text_document_references_async(params)] == uris
    (light,) = await client.text_document_document_highlight_async(lsp.DocumentHighlightParams(main, CALL.start))
    assert light == lsp.DocumentHighlight(CALL, lsp.DocumentHighlightKind.Read)

    assert (await client.text_document_prepare_rename_async(lsp.PrepareRenameParams(main, CALL.start))).range == CALL
    edit = await client.text_document_rename_async(lsp.RenameParams(main, CALL.start, "walk"))
    versions = {change.text_document.uri: change.text_document.version for change in edit.document_changes}
    assert versions == dict(zip(uris, (None, 1, None), strict=True))
    with pytest.raises(JsonRpcException, match=r"procedure at other\.yagi:2"):
        await client.text_document_rename_async(lsp.RenameParams(main, CALL.start, "other"))

    (go,) = await client.text_document_prepare_call_hierarchy_async(lsp.CallHierarchyPrepareParams(main, CALL.start))
    callers = await client.call_hierarchy_incoming_calls_async(lsp.CallHierarchyIncomingCallsParams(go))
    assert [call.from_.name for call in callers] == ["main", "other"]
    (call,) = await client.call_hierarchy_outgoing_calls_async(lsp.CallHierarchyOutgoingCallsParams(callers[0].from_))
    assert (call.to, list(call.from_ranges)) == (go, [CALL])


async def test_structure_and_hints(editor):
    client, main = open_main(editor)
    (symbol,) = await client.text_document_document_symbol_async(lsp.DocumentSymbolParams(main))
    assert (symbol.name, symbol.range) == ("main", lsp.Range(lsp.Position(1, 0), lsp.Position(3, 1)))
    (fold,) = await client.text_document_folding_range_async(lsp.FoldingRangeParams(main))
    assert fold == lsp.FoldingRange(1, 2)
    params = lsp.SelectionRangeParams(main, [CALL.start, EVERYTHING.end])
    assert [found.range for found in await client.text_document_selection_range_async(params)][:-1] == [CALL]
    (link,) = await client.text_document_document_link_async(lsp.DocumentLinkParams(main))
    assert link.target == editor.uri("lib.yagi")
    (hint,) = await client.text_document_inlay_hint_async(lsp.InlayHintParams(main, EVERYTHING))
    assert (hint.label, hint.position) == ("to:", lsp.Position(2, 17))
    assert not await client.text_document_inlay_hint_async(lsp.InlayHintParams(main, CALL))


async def test_workspace_symbols_follow_the_disk(editor):
    for name in ("first", "firstOfAll"):
        editor.write(f"#- alone.yagi\nproc {name}() {{}}")
        (symbol,) = await editor.client.workspace_symbol_async(lsp.WorkspaceSymbolParams("fir"))
        assert (symbol.name, symbol.location.uri) == (name, editor.uri("alone.yagi"))


async def test_semantic_tokens_by_range_and_by_change(editor):
    client, main = open_main(editor)
    legend = editor.server_capabilities.semantic_tokens_provider.legend
    part = await client.text_document_semantic_tokens_range_async(lsp.SemanticTokensRangeParams(main, CALL))
    assert list(part.data) == [2, 14, 2, legend.token_types.index("method"), 0]
    answer = await client.text_document_semantic_tokens_full_async(lsp.SemanticTokensParams(main))
    data = list(answer.data)
    for text, line in [("\n\n", 1), ("fluent f[]\n", 1), ("", 0), ("# c\n", 0), ("proc p(", 99)]:
        editor.edit(MAIN, text, lsp.Position(line, 0))
        params = lsp.SemanticTokensDeltaParams(main, answer.result_id)
        answer = await client.text_document_semantic_tokens_full_delta_async(params)
        for edit in answer.edits:
            data[edit.start : edit.start + edit.delete_count] = edit.data
        whole = await client.text_document_semantic_tokens_range_async(lsp.SemanticTokensRangeParams(main, EVERYTHING))
        assert data == list(whole.data)
    params = lsp.SemanticTokensDeltaParams(main, "unknown")
    assert list((await client.text_document_semantic_tokens_full_delta_async(params)).data) == data


async def test_a_client_that_can_do_little(unstarted):
    tokens = lsp.SemanticTokensClientCapabilities(
        lsp.ClientSemanticTokensRequestOptions(full=True), ["enum"], [], [lsp.TokenFormat.Relative]
    )
    folding = lsp.FoldingRangeClientCapabilities(range_limit=1)
    abilities = lsp.TextDocumentClientCapabilities(semantic_tokens=tokens, folding_range=folding)
    await unstarted.start(lsp.ClientCapabilities(text_document=abilities))
    cursor = unstarted.open(MAIN, "# a\n# b\nenum $0E {\n\nA\n}")
    client, main = unstarted.client, unstarted.identifier(MAIN)
    _, member = await client.text_document_document_symbol_async(lsp.DocumentSymbolParams(main))
    assert (member.container_name, member.kind) == ("E", lsp.SymbolKind.Constant)
    assert list((await client.text_document_rename_async(lsp.RenameParams(main, cursor, "F"))).changes) == [main.uri]
    data = (await client.text_document_semantic_tokens_full_async(lsp.SemanticTokensParams(main))).data
    legend = unstarted.server_capabilities.semantic_tokens_provider.legend
    assert list(data) == [2, 5, 1, legend.token_types.index("enum"), 0]
    (fold,) = await client.text_document_folding_range_async(lsp.FoldingRangeParams(main))
    assert fold == lsp.FoldingRange(2, 4)


async def test_a_changed_heading_refreshes_the_other_files(unstarted):
    abilities = lsp.WorkspaceClientCapabilities(inlay_hint=lsp.InlayHintWorkspaceClientCapabilities(True))
    await unstarted.start(lsp.ClientCapabilities(workspace=abilities))
    asked = asyncio.Event()

    @unstarted.client.feature(lsp.WORKSPACE_INLAY_HINT_REFRESH)
    def refresh(params):
        asked.set()

    open_main(unstarted)
    unstarted.open("lib.yagi")
    unstarted.edit("lib.yagi", " do {} ", lsp.Position(1, 20))
    await unstarted.diagnostics(MAIN)
    assert not asked.is_set()
    unstarted.edit("lib.yagi", "wards", lsp.Position(1, 17))
    await asyncio.wait_for(asked.wait(), PATIENCE)
