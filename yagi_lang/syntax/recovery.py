"""Turns tokens that break the grammar into tokens that do not, with one finding for each mistake.

At each error, the repair after which parsing gets furthest wins. If none helps, the smallest enclosing
thing is skipped: the inside of a bracket, the statement, or the declaration.
"""

from collections.abc import Iterator
from itertools import chain, islice

from yagi_lang.syntax import messages
from yagi_lang.syntax.grammar import Stack, grammar
from yagi_lang.syntax.layout import Layout, open_brackets
from yagi_lang.syntax.repairs import Damage, Repair, Splice, candidates
from yagi_lang.syntax.tokens import CLOSERS, DECLARATION_KEYWORDS, OPENERS, Scan, Token

_HORIZON = 40  # a repair that parses this many more tokens is taken as right
_ENOUGH = 4  # one that parses fewer is taken as wrong
_MOST_REPAIRS = 100


def recover(text: str, scan: Scan) -> None:
    """Mend `scan.tokens` in place, adding to the scan's findings and damage."""
    layout, tokens = Layout(text), scan.tokens
    stacks: list[Stack] = [grammar().start]
    unreadable_lines = {layout.line_of(offset) for offset in scan.damage}
    floor = 0
    for attempt in range(_MOST_REPAIRS + 1):
        if _parse_on(tokens, stacks):
            return
        damage = Damage(tokens, stacks, layout, floor)
        repair = _best_repair(damage) if attempt < _MOST_REPAIRS else None
        if repair:
            finding, certain = messages.describe_repair(damage, repair)
        else:
            repair = (_skip(damage) if attempt < _MOST_REPAIRS else _skip_declaration(damage, to_end=True),)
            finding, certain = messages.describe_skip(damage), False
        follows_repair = attempt > 0 and damage.error <= floor + 1 and not damage.starts_line(damage.error)
        if not follows_repair and layout.line_of(finding.start) not in unreadable_lines:
            scan.findings.append(finding)
        for splice in reversed(repair):
            made = _made_tokens(tokens, splice)
            if not certain:
                scan.damage.append(_damaged_offset(damage, splice))
            tokens[splice.at : splice.at + splice.removed] = made
        floor = repair[0].at + len(repair[0].kinds)
        del stacks[repair[0].at + 1 :]


def _parse_on(tokens: list[Token], stacks: list[Stack]) -> bool:
    advance = grammar().advance
    for token in islice(tokens, len(stacks) - 1, None):
        stack = advance(stacks[-1], token.kind)
        if stack is None:
            return False
        stacks.append(stack)
    return True


def _best_repair(damage: Damage) -> Repair | None:
    best: Repair | None = None
    best_score = (0, 0)
    for repair in candidates(damage):
        progress = _progress(damage, repair)
        if progress < _ENOUGH and not _reaches_next_statement(damage, progress):
            continue
        gain = _balance_gain(damage, repair)
        if progress == _HORIZON and (gain > 0 or (gain == 0 and not _has_lone_bracket(damage))):
            return repair
        if (progress, gain) > best_score:
            best, best_score = repair, (progress, gain)
    return best


def _has_lone_bracket(damage: Damage) -> bool:
    return any(damage.unclosed.values())


def _reaches_next_statement(damage: Damage, progress: int) -> bool:
    """Short statements in a row can each have a mistake of their own."""
    passed = range(damage.error, damage.error + progress)
    return progress > 0 and any(damage.tokens[i].kind == ";" or damage.starts_line(i + 1) for i in passed)


def _progress(damage: Damage, repair: Repair) -> int:
    """How many of the tokens from the error on parse after the repair."""
    advance, tokens = grammar().advance, damage.tokens
    stack: Stack | None = damage.stacks[repair[0].at]
    position = repair[0].at
    last = min(len(tokens), max(damage.error, repair[-1].at) + _HORIZON)
    for splice in (*repair, Splice(last, 0, ())):
        while stack and position < splice.at:
            stack = advance(stack, tokens[position].kind)
            position += stack is not None
        for kind in splice.kinds:
            stack = stack and advance(stack, kind)
        if stack is None:
            return min(position - damage.error, _HORIZON - 1)
        position += splice.removed
    return _HORIZON


def _balance_gain(damage: Damage, repair: Repair) -> int:
    unclosed = dict(damage.unclosed)
    for at, removed, kinds in repair:
        changes = chain(((kind, 1) for kind in kinds), ((token.kind, -1) for token in damage.tokens[at : at + removed]))
        for kind, count in changes:
            if kind in CLOSERS:
                unclosed[kind] += count
            elif kind in OPENERS:
                unclosed[OPENERS[kind]] -= count
    return sum(map(abs, damage.unclosed.values())) - sum(map(abs, unclosed.values()))


def _skip(damage: Damage) -> Splice:
    for splice in chain(_skip_in_brackets(damage), _skip_statement(damage)):
        if _progress(damage, (splice,)) > splice.at + splice.removed - damage.error:
            return splice
    return _skip_declaration(damage, to_end=False)


def _skip_in_brackets(damage: Damage) -> Iterator[Splice]:
    tokens = damage.tokens
    for opener in reversed(open_brackets(tokens, damage.error)[-4:]):
        if damage.accepts(opener + 1, "BROKEN_STATEMENT"):
            return
        depth = 0
        for index in range(opener, len(tokens)):
            kind = tokens[index].kind
            depth += (kind in CLOSERS) - (kind in OPENERS)
            if depth == 0 and kind == CLOSERS[tokens[opener].kind] and index >= damage.error:
                for kinds in (("HOLE",), (), ("HOLE", ":")):
                    yield Splice(opener + 1, index - opener - 1, kinds)
            if depth == 0 or (kind == ";" and tokens[opener].kind != "{"):
                break


def _skip_statement(damage: Damage) -> Iterator[Splice]:
    tokens = damage.tokens
    depth = 0
    for first in range(damage.error, 0, -1):
        if depth >= 0 and damage.accepts(first, "BROKEN_STATEMENT"):
            break
        if damage.accepts(first, "BROKEN_DECLARATION"):
            return
        depth += (tokens[first - 1].kind == "{") - (tokens[first - 1].kind == "}")
    else:
        return
    depth = 0
    for end in range(first + 1, len(tokens)):
        passed, kind = tokens[end - 1].kind, tokens[end].kind
        depth += (passed == "{") - (passed == "}")
        if end < damage.error or kind in ("else", "or"):
            continue
        dedented = damage.starts_line(end) and damage.layout.indent(tokens[end]) <= damage.layout.indent(tokens[first])
        if depth <= 0 and (passed == ";" or kind == "}" or dedented):
            yield Splice(first, end - first, ("BROKEN_STATEMENT",))
        if kind == "END":
            unclosed = len(open_brackets(tokens, first))
            yield Splice(first, end - first, ("BROKEN_STATEMENT", *"}" * unclosed))


def _skip_declaration(damage: Damage, *, to_end: bool) -> Splice:
    tokens = damage.tokens
    first = next(index for index in range(damage.error, -1, -1) if damage.accepts(index, "BROKEN_DECLARATION"))
    end = len(tokens) - 1
    if not to_end:
        for index in range(max(damage.error, first + 1), end):
            kind = tokens[index].kind
            at_margin = damage.starts_line(index) and damage.layout.indent(tokens[index]) == 0
            if kind in DECLARATION_KEYWORDS and (at_margin or kind not in ("signal", "sense")):
                end = index
                break
    return Splice(first, end - first, ("BROKEN_DECLARATION",))


def _made_tokens(tokens: list[Token], splice: Splice) -> list[Token]:
    gone = tokens[splice.at : splice.at + splice.removed]
    if not gone:
        opens = not splice.at or (splice.kinds[0] in DECLARATION_KEYWORDS and tokens[splice.at].kind != "END")
        offset = tokens[splice.at].start if opens else tokens[splice.at - 1].end
        return [Token(kind, "", offset, offset) for kind in splice.kinds]
    text = ""
    if splice.kinds == ("BROKEN_DECLARATION",):
        text = next((token.text for token in gone[:2] if token.kind == "NAME"), "")
    elif splice.kinds in (("NAME",), ("VARIABLE",)) and (word := gone[0].text.lstrip("$")).isidentifier():
        text = word if splice.kinds == ("NAME",) else "$" + word
    end = gone[-1].end
    return [Token(kind, text, end if index else gone[0].start, end) for index, kind in enumerate(splice.kinds)]


def _damaged_offset(damage: Damage, splice: Splice) -> int:
    """An offset inside the statement or declaration that the splice changes."""
    at, tokens = splice.at, damage.tokens
    between = damage.accepts(at, "BROKEN_STATEMENT") or damage.accepts(at, "BROKEN_DECLARATION")
    if between and not splice.kinds:
        return tokens[at + splice.removed].start
    return tokens[at].start if between or splice.removed else tokens[at - 1].start
