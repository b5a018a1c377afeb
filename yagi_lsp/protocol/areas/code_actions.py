"""Quick fixes, and fixing all that is safe."""

from collections.abc import Sequence

from lsprotocol import types as lsp

from yagi_lang.semantics.includes import identity
from yagi_lang.source.diagnostics import Diagnostic
from yagi_lang.source.text import Span
from yagi_lsp.features.document import Document
from yagi_lsp.features.fixes import diagnostics_at, fix_all, quick_fixes
from yagi_lsp.features.fixes.edits import QuickFix
from yagi_lsp.protocol.client import Client
from yagi_lsp.protocol.server import Server

_QUICK_FIX = lsp.CodeActionKind.QuickFix.value
_FIX_ALL = f"{lsp.CodeActionKind.SourceFixAll.value}.yagi"
_MOST_DIAGNOSTICS = 50  # a selection can hold thousands


def register(server: Server) -> None:
    client, project = server.client, server.project

    @server.on_document(lsp.TEXT_DOCUMENT_CODE_ACTION, lsp.CodeActionOptions([_QUICK_FIX, _FIX_ALL]))
    def on_code_action(document: Document, params: lsp.CodeActionParams) -> list[lsp.CodeAction] | None:
        if not client.takes_code_actions:
            return None
        # As published: a declaration that another program uses is not offered for removal.
        diagnostics = project.diagnostics(project.open_programs()).get(identity(document.file.path), [])
        only, actions = params.context.only, []
        if not only or _is_among(_QUICK_FIX, only):
            _, start, end = client.span(document.file, params.range)
            for diagnostic in diagnostics_at(diagnostics, start, end)[:_MOST_DIAGNOSTICS]:
                shown = _as_shown(client, diagnostic, params.context)
                actions += [_action(client, fix, _QUICK_FIX, shown) for fix in quick_fixes(document, diagnostic)]
        if (not only or _is_among(_FIX_ALL, only)) and (everything := fix_all(document, diagnostics)):
            actions.append(_action(client, everything, _FIX_ALL, []))
        return actions


def _is_among(kind: str, wanted: Sequence[str]) -> bool:
    """Kinds nest: `source` asks for `source.fixAll` too."""
    return any(not prefix or f"{kind}.".startswith(prefix + ".") for prefix in wanted)


def _as_shown(client: Client, diagnostic: Diagnostic, context: lsp.CodeActionContext) -> list[lsp.Diagnostic]:
    place = client.range(diagnostic.span)
    return [shown for shown in context.diagnostics if shown.code == diagnostic.code and shown.range == place]


def _action(client: Client, fix: QuickFix, kind: str, resolves: list[lsp.Diagnostic]) -> lsp.CodeAction:
    edit = client.workspace_edit((Span(fix.file, start, end), text) for start, end, text in fix.edits)
    is_preferred = fix.is_preferred and client.capability("text_document.code_action.is_preferred_support")
    return lsp.CodeAction(fix.title, kind, resolves or None, is_preferred or None, edit=edit)
