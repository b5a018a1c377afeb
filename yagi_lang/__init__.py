"""Check, run and plan YAGI programs from Python. The names in `__all__` are the whole public interface."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from yagi_lang.api.agent import Agent, Run
    from yagi_lang.api.program import Diagnostic, Program, load, loads
    from yagi_lang.api.results import Action, ProgramError, Reason, Result, Signal

__version__ = "0.1.0"
__all__ = [
    "Action",
    "Agent",
    "Diagnostic",
    "Program",
    "ProgramError",
    "Reason",
    "Result",
    "Run",
    "Signal",
    "load",
    "loads",
]


def _load_export(name: str) -> object:
    """Imports the engine on first use, so that `yagi check` and the language server start without it."""
    if name in __all__:
        for module in ("program", "results", "agent"):
            if found := getattr(import_module(f"yagi_lang.api.{module}"), name, None):
                return found
    raise AttributeError(f"module 'yagi_lang' has no attribute {name!r}")


if not TYPE_CHECKING:  # or a type checker would accept any name
    __getattr__ = _load_export


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
