"""Feeds unfinished code to a grammar, and makes up the tokens that it lacks."""

from collections.abc import Sequence

from yagi_lang.syntax.grammar import Grammar, Stack
from yagi_lang.syntax.tokens import Token

MOST_FILLERS = 8  # before one token; a token that needs more is dropped instead


class Reading:
    """Tokens that the grammar accepts so far.

    Taking the first of the `fillers` that it accepts, again and again, must lead to the end of any declaration.
    """

    def __init__(self, grammar: Grammar, fillers: Sequence[str]) -> None:
        self._grammar, self._fillers = grammar, fillers
        self.tokens: list[Token] = []
        self.stack: Stack = grammar.start

    def copy(self) -> "Reading":
        other = Reading(self._grammar, self._fillers)
        other.tokens, other.stack = list(self.tokens), self.stack
        return other

    def accepts(self, kind: str) -> bool:
        return self._grammar.advance(self.stack, kind) is not None

    def take(self, token: Token) -> bool:
        stack = self._grammar.advance(self.stack, token.kind)
        if stack is not None:
            self.tokens.append(token)
            self.stack = stack
        return stack is not None

    def force(self, token: Token, most: int, *, leaves_blocks: bool) -> bool:
        """Take the token after making up those that it needs, or else change nothing."""
        count, stack = len(self.tokens), self.stack
        end = self.tokens[-1].end if self.tokens else 0
        for _ in range(most):
            if self.take(token):
                return True
            is_between = self.accepts("BROKEN_STATEMENT")  # where a `;` leads nowhere
            if is_between and not leaves_blocks:
                break
            if not any(self.take(Token(kind, "", end, end)) for kind in self._fillers if kind != ";" or not is_between):
                break
        del self.tokens[count:]
        self.stack = stack
        return False
