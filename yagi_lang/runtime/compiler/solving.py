"""Code that needs only one way through: a block used as a condition, and a precondition online."""

from yagi_lang.runtime.compiler.backtracking import Backtracking
from yagi_lang.runtime.compiler.code import Scope, tuple_of
from yagi_lang.runtime.compiler.emitter import Mode
from yagi_lang.runtime.compiler.graph import Step


class Solving(Backtracking):
    """Returns the values that are live at the end, after a leading True. A cut goes to `silent`."""

    mode = Mode.SOLVE
    parameters = ("c", "silent")

    def call_from(self, step: Step, scope: Scope) -> str:
        """An expression that solves from `step` with the scope's values, and is None if there is no way."""

        def write(inner: Scope) -> None:
            inner.callers = ()
            self.walk(step, inner)

        function, needed = scope.outline(write)
        if "silent" in needed:
            return f"first_way({', '.join([function, *needed[:-1]])})"
        return f"{function}({', '.join(needed)})"

    def traces(self, scope: Scope) -> bool:
        return False

    def calling_frame(self, scope: Scope) -> str:
        return "END"

    def make_frame(self, key: str) -> str:
        return f"Frame(({key}))"

    def hand_back(self, frame: str, scope: Scope) -> None:
        scope.code.line(f"silent({scope.configuration(frame)})")

    def end(self, scope: Scope) -> None:
        scope.code.line("return (True,)")

    def commit(self, step: Step, scope: Scope) -> None:
        scope.code.line(f"return {tuple_of(['True', *map(scope.value_of, step.live)])}")


class SolvingRandomly(Solving):
    mode = Mode.SOLVE_RANDOMLY

    def order(self, rows: str) -> str:
        return f"shuffled({rows})"
