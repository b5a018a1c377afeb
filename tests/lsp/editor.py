"""An editor for tests, which drives the server as a subprocess."""

import asyncio
import sys

from lsprotocol import types as lsp
from pytest_lsp import ClientServerConfig, client_capabilities

from tests.lsp.fixture import CURSOR, split_files

SERVER = [sys.executable, "-m", "yagi_lsp", "--stdio"]
PATIENCE = 30  # seconds before a test gives up rather than hang


class Editor:
    """Files are named relative to the folder, or by a URI. Other requests go through `client`."""

    def __init__(self, folder):
        self.folder = folder
        self.client = None
        self.registrations = []
        self._version = 0

    async def start(self, capabilities=None, *, encoding="utf-16", command=SERVER, with_folder=True):
        """The capabilities are VS Code's unless given."""
        capabilities = capabilities or client_capabilities("visual-studio-code")
        capabilities.general = lsp.GeneralClientCapabilities(position_encodings=[encoding])
        self.encoding = encoding
        self.client = await ClientServerConfig(server_command=command).start()

        @self.client.feature(lsp.CLIENT_REGISTER_CAPABILITY)
        def register(params):
            self.registrations += params.registrations

        root = self.folder.as_uri() if with_folder else None
        result = await self.client.initialize_session(lsp.InitializeParams(capabilities, root_uri=root))
        self.server_capabilities = result.capabilities

    async def stop(self):
        await asyncio.wait_for(self.client.shutdown_session(), PATIENCE)
        await self.client.stop()

    @property
    def bugs(self):
        return [entry.message for entry in self.client.log_messages if entry.type == lsp.MessageType.Error]

    def uri(self, name):
        return name if ":" in name else (self.folder / name).as_uri()

    def identifier(self, name):
        return lsp.TextDocumentIdentifier(self.uri(name))

    def write(self, files):
        """Put a fixture's files on disk."""
        for name, text in split_files(files).items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_bytes(text.encode())

    def open(self, name, text=None):
        """Open with this text, or that on disk. Returns the position of `$0`, if there is one."""
        text = (self.folder / name).read_bytes().decode() if text is None else text
        item = lsp.TextDocumentItem(self.uri(name), "yagi", self._next_version(), text.replace(CURSOR, ""))
        self.client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
        return self.end_of(text.partition(CURSOR)[0]) if CURSOR in text else None

    def end_of(self, text):
        lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        units = {"utf-8": len(lines[-1].encode()), "utf-16": len(lines[-1].encode("utf-16-le")) // 2}
        return lsp.Position(len(lines) - 1, units.get(self.encoding, len(lines[-1])))

    def edit(self, name, text, start=None, end=None):
        """Replace a range, insert at a position, or replace all."""
        if start is None:
            change = lsp.TextDocumentContentChangeWholeDocument(text)
        else:
            change = lsp.TextDocumentContentChangePartial(lsp.Range(start, end or start), text)
        document = lsp.VersionedTextDocumentIdentifier(self._next_version(), self.uri(name))
        self.client.text_document_did_change(lsp.DidChangeTextDocumentParams(document, [change]))

    def close(self, name):
        self.client.text_document_did_close(lsp.DidCloseTextDocumentParams(self.identifier(name)))

    async def hover(self, name, position):
        return await self.client.text_document_hover_async(lsp.HoverParams(self.identifier(name), position))

    async def definition(self, name, position):
        return await self.client.text_document_definition_async(lsp.DefinitionParams(self.identifier(name), position))

    async def diagnostics(self, name):
        """Those shown once the server has caught up: it publishes before it answers any request."""
        await self.hover(name, lsp.Position(0, 0))
        return list(self.client.diagnostics.get(self.uri(name), ()))

    async def codes(self, name):
        return [diagnostic.code for diagnostic in await self.diagnostics(name)]

    async def comes_to_show(self, name, codes):
        """Wait for these diagnostics without sending anything."""
        async with asyncio.timeout(PATIENCE):
            while [found.code for found in self.client.diagnostics.get(self.uri(name), ())] != codes:
                await asyncio.sleep(0.02)

    def _next_version(self):
        self._version += 1
        return self._version
