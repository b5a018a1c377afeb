"""An action that has happened, as an editor is told of it."""

from yagi_lang.runtime.frames import Node, is_event
from yagi_lang.runtime.outcome import action_text, signal_text
from yagi_lsp.wire import Json


def action_data(node: Node) -> Json:
    mark = {"event": True} if is_event(node) else {}
    return {"text": action_text(node), "signal": signal_text(node) or None, **mark}


def action_line(action: Json) -> str:
    note = "  (event)" if action.get("event") else f"  -> {action['signal']}" if action["signal"] else ""
    return f"{action['text']}{note}"
