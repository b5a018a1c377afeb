"""The one way for a tool to put an execution of its own into a session."""

from yagi_lang.runtime.execution import Execution
from yagi_lang.runtime.session import Session


class Takeover(Execution):
    """Takes the place of the session's execution, with its situation, its inbox and its hooks."""

    def __init__(self, session: Session) -> None:
        replaced = session.execution
        super().__init__(replaced.machine, replaced.situation)
        self.inbox, self.on_failure, session.execution = replaced.inbox, replaced.on_failure, self
