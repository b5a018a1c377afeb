"""What became of a plan after the world had changed."""

from yagi_lang.runtime.outcome import action_text
from yagi_lang.runtime.search.outcome import Move

_MOST_LISTED = 6


def replanning_notice(before: list[Move], after: list[Move]) -> str | None:
    """None if the rest of the plan is still the same."""
    old, new = ([action_text(move.node) for move in plan] for plan in (before, after))
    return None if old == new else f"Replanned: {_listed(new)} in place of {_listed(old)}"


def _listed(actions: list[str]) -> str:
    more = ["..."] if len(actions) > _MOST_LISTED else []
    return f"`{'; '.join(actions[:_MOST_LISTED] + more)}`" if actions else "no action"
