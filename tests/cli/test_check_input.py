"""Text as people paste it, in both dialects, and files that are not what they should be."""

import os
from pathlib import Path

import pytest

from tests.cli.check_project import yagi_check  # noqa: F401

PROGRAMS = {"a b.yagi": "proc main() {\rLINES}\r", "\u00e4.y": "proc main()\rLINES end proc\r"}
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


@pytest.mark.parametrize("name", PROGRAMS)
@pytest.mark.parametrize("pasted", ["\u201ca\u201d", "\u2018a\u2019", '"a\u201d', '\u201ca"'])
def test_pasted_quotes_cause_no_other_error_however_many(yagi, name, pasted):
    def program(text):
        return PROGRAMS[name].replace("LINES", f"$s = {text};\r" * 120)

    report = yagi({name: program(pasted)}, "--format concise").out
    assert report.count("error[") == report.count("cannot stand in curly quotes") == 100
    assert yagi({}, "--fix").code == 0
    assert Path(name).read_bytes() == program('"a"').encode()


@pytest.mark.parametrize("arrow", ["->", "\u2192"])
def test_an_arrow_in_a_legacy_file(yagi, arrow):
    report = yagi({"a.y": f"test true {arrow} true;"}, "--fix a.y").out
    assert "is written `implies`" in report and "1 error" in report


def test_a_legacy_heading_gets_its_last_word(yagi):
    text = "fluent s[String];\nforeach <$x> in s do\n  if (<$x> in s) then\n    s;\n  end if\nend for\n"
    assert yagi({"a.y": text.replace(" do", "").replace(" then", "")}, "--fix").code == 0
    assert Path("a.y").read_text() == text


def test_bytes_that_are_no_text_are_placed(yagi):
    assert "at line 3" in yagi({"a.yagi": "# \u010d\r\n\r\n".encode() + b"# \x81"}).err


@posix_only
@pytest.mark.parametrize(("suffix", "keyword"), [(".yagi", "include"), (".y", "@include")])
@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: None, "no such file"),
        (os.mkdir, "a folder"),
        (lambda path: os.mkfifo(path), "not a regular file"),
        (lambda path: os.symlink(os.devnull, path), "not a regular file"),
        (lambda path: os.symlink(path, path), "symbolic links"),
    ],
)
def test_an_include_of_what_is_no_file(yagi, suffix, keyword, make, cause):
    make(f"b{suffix}")
    code, out, _ = yagi({f"a{suffix}": f'{keyword} "b{suffix}";'}, f"a{suffix}")
    assert code == 1 and "unreadable-include" in out and cause in out


@posix_only
def test_a_file_name_cannot_start_a_line(yagi):
    assert "\n::error" not in yagi({"a\n::error::b.yagi": "proc"}).out
