"""One module an area of the protocol. Each has a `register(server)`, and is found by being here."""

from importlib import import_module
from pkgutil import iter_modules

from yagi_lsp.protocol.server import Server


def register_all(server: Server) -> None:
    for module in iter_modules(__path__):
        import_module(f"{__name__}.{module.name}").register(server)
