import pytest
from lsprotocol import types as lsp

from tests.formatting.layouts import ODDITIES, formatted, parsed
from yagi_lsp.features.formatting import format_document, format_range

OPTIONS = lsp.FormattingOptions(tab_size=8, insert_spaces=False)
MOVING_COMMENTS = "proc p() {\n  f(1 # one\n , 2 # two  \n # more\n + 3);;\n\n\n}  # end "


def applied(text, edits):
    for start, end, new in reversed(edits):
        text = text[:start] + new + text[end:]
    return text


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize("text", [ODDITIES, MOVING_COMMENTS], ids=["oddities", "comments"])
def test_the_edits_make_the_formatted_text_and_split_no_line_ending(text, ending):
    text = text.replace("\n", ending)
    edits = format_document(parsed(text))
    assert applied(text, edits) == formatted(text)
    assert all(text[offset - 1 : offset + 1] != "\r\n" for edit in edits for offset in edit[:2])


def test_any_edit_can_be_applied_alone():
    for edit in format_document(parsed(MOVING_COMMENTS)):
        assert formatted(applied(MOVING_COMMENTS, [edit])) == formatted(MOVING_COMMENTS)


def test_a_range_changes_only_its_lines():
    text = "proc p() {\n$a=1;\n$b=2;\n$c=3;\n}\n"
    edits = format_range(parsed(text), text.index("$b"), text.index("$c"))
    assert applied(text, edits) == "proc p() {\n$a=1;\n  $b = 2;\n$c=3;\n}\n"


async def test_formatting_through_the_protocol(editor):
    def space_at(line, column):
        return lsp.TextEdit(lsp.Range(lsp.Position(line, column), lsp.Position(line, column)), " ")

    editor.open("a.yagi", 'fact f[string] { ["\U0001f916"]}\nenum E{ A }\n')
    file, client = editor.identifier("a.yagi"), editor.client
    whole = lsp.DocumentFormattingParams(file, OPTIONS)
    assert list(await client.text_document_formatting_async(whole)) == [space_at(0, 23), space_at(1, 6)]
    part = lsp.DocumentRangeFormattingParams(file, lsp.Range(lsp.Position(1, 0), lsp.Position(99, 0)), OPTIONS)
    assert list(await client.text_document_range_formatting_async(part)) == [space_at(1, 6)]
    editor.edit("a.yagi", "enum  E{")
    assert not await client.text_document_formatting_async(whole)
