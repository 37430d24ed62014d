"""Drives `psqc lsp` as an editor does, through pygls. Usage: editor.py PSQC FOLDER."""

import asyncio
import sys
from pathlib import Path

from lsprotocol import types as lsp
from pygls.lsp.client import LanguageClient

TEXT = """\
int next(int x) {
  @pre { x < 100 }
  /* 𝄞 */ return x + step;
  @post { rv > x; rv != 8 }
}
"""
# No engine shows that a number of 63 bits is prime before it is cancelled.
HARD = """\
/*@ requires 1 < a && 1 < b; ensures a * b != 9223372036854775783; */
void f(unsigned a, unsigned b) {}
"""


async def main(psqc, folder):
    client = LanguageClient("test", "1")
    published, progress = asyncio.Queue(), asyncio.Queue()
    client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda params: published.put_nowait(params))
    client.feature(lsp.PROGRESS)(lambda params: progress.put_nowait(params))
    client.feature(lsp.WINDOW_WORK_DONE_PROGRESS_CREATE)(lambda params: None)
    client.feature(lsp.WINDOW_SHOW_MESSAGE)(lambda params: None)
    await client.start_io(psqc, "lsp")
    window = lsp.WindowClientCapabilities(work_done_progress=True)
    await client.initialize_async(lsp.InitializeParams(capabilities=lsp.ClientCapabilities(window=window)))
    client.initialized(lsp.InitializedParams())

    async def open_file(name, text):
        uri = (folder / name).as_uri()
        client.text_document_did_open(lsp.DidOpenTextDocumentParams(lsp.TextDocumentItem(uri, "", 1, text)))
        return lsp.TextDocumentIdentifier(uri), (await published.get()).diagnostics

    def span(line, start, end):
        return lsp.Range(lsp.Position(line, start), lsp.Position(line, end))

    document, [error] = await open_file("a b é.psq", TEXT)
    assert "step" in error.message and error.range == span(2, 22, 26), error

    edit = lsp.TextDocumentContentChangePartial(range=error.range, text="1")
    changed = lsp.VersionedTextDocumentIdentifier(version=2, uri=document.uri)
    client.text_document_did_change(lsp.DidChangeTextDocumentParams(changed, [edit]))
    assert not (await published.get()).diagnostics

    hover = await client.text_document_hover_async(lsp.HoverParams(document, lsp.Position(2, 18)))
    assert hover.contents.value == "x: int, a parameter of next", hover
    hover = await client.text_document_hover_async(lsp.HoverParams(document, lsp.Position(0, 5)))
    assert "before: x < 100" in hover.contents.value, hover
    target = await client.text_document_definition_async(lsp.DefinitionParams(document, lsp.Position(2, 18)))
    assert (target.uri, target.range) == (document.uri, span(0, 13, 14)), target
    assert await client.text_document_hover_async(lsp.HoverParams(document, lsp.Position(99, 0))) is None

    client.text_document_did_save(lsp.DidSaveTextDocumentParams(document))
    assert not (await published.get()).diagnostics
    [failure] = (await published.get()).diagnostics
    assert (failure.code, failure.range) == ("post", span(3, 18, 25)), failure
    assert "here: rv = 8" in failure.message and "inputs: x = 7" in failure.message, failure
    assert [(await progress.get()).value["kind"] for _ in range(2)] == ["begin", "end"]

    (folder / "limit.h").write_text("\nextern int limit;\n")
    document, _ = await open_file("user.c", '#include "limit.h"\nint get(void) { return limit; }\n')
    target = await client.text_document_definition_async(lsp.DefinitionParams(document, lsp.Position(1, 24)))
    assert (target.uri, target.range.start.line) == ((folder / "limit.h").as_uri(), 1), target

    document, _ = await open_file("hard.c", HARD)
    client.text_document_did_save(lsp.DidSaveTextDocumentParams(document))
    client.window_work_done_progress_cancel(lsp.WorkDoneProgressCancelParams((await progress.get()).token))
    assert (await progress.get()).value == {"kind": "end", "message": "cancelled"}
    assert not (await published.get()).diagnostics and published.empty()

    await client.shutdown_async(None)
    client.exit(None)
    assert await client._server.wait() == 0
    await client.stop()


asyncio.run(asyncio.wait_for(main(sys.argv[1], Path(sys.argv[2]).resolve()), 120))
