"""Keywords. The grammar says which can come next; these tables add snippets and what only the checker knows."""

from collections.abc import Iterator

from yagi_lang.semantics import types
from yagi_lang.semantics.facts import Place
from yagi_lang.syntax.tokens import KEYWORDS
from yagi_lsp.features.completion.context import Context
from yagi_lsp.features.completion.items import Category, Completion, Rank

_BLOCK = "{\n\t$0\n}"
_DECLARATIONS = {
    "include": 'include "$1"',
    "ignoreunused": "ignoreunused($1)",
    "enum": "enum ${1:Name} { $0 }",
    "fluent": "fluent ${1:name}[$2]",
    "fact": "fact ${1:name}[$2] " + _BLOCK,
    "signal": "signal ${1:name}($2)",
    "sense": "sense ${1:boolean} ${2:name}($3)",
    "action": "action ${1:name}($2) {\n\tposs (${3:true})\n\tdo {\n\t\t$0\n\t}\n}",
    "proc": "proc ${1:name}($2) " + _BLOCK,
    "situation": "situation ${1:S0} " + _BLOCK,
}
# The set comes before the pattern, so that its columns are known when the pattern is typed.
_SNIPPETS = {
    "poss": "poss ($1)",
    "do": "do " + _BLOCK,
    "if": "if ($1) " + _BLOCK,
    "else": "else " + _BLOCK,
    "while": "while ($1) " + _BLOCK,
    "choose": "choose {\n\t$1\n} or " + _BLOCK,
    "or": "or " + _BLOCK,
    "pick": "pick [$2] in $1;",
    "exists": "exists [$2] in $1 such $0",
    "for": "for [$2] in $1 such $0",
}
_STATEMENTS = {**_SNIPPETS, "for": "for [$2] in $1 such " + _BLOCK}
_TYPES = {"int", "float", "boolean", "string"}
_NEED_EFFECTS = {"choose", "search"}
_PLACES = {"sense": (Place.POSS, Place.EFFECT, Place.SIGNAL)}
_RESULTS = {**dict.fromkeys(("true", "false", "exists", "for"), types.BOOLEAN), "int": types.INT}
_LITERALS = {"true", "false"}


def keywords(context: Context) -> Iterator[Completion]:
    probe = context.probe
    snippets = _DECLARATIONS if probe.starts_declaration else _STATEMENTS if probe.starts_statement else _SNIPPETS
    for word in sorted(KEYWORDS):
        if probe.accepts(word) and _is_legal(word, context):
            fits = word in _LITERALS and context.expected is types.BOOLEAN and context.is_item
            snippet = snippets.get(word, "") if context.word_is_last else ""
            yield Completion(word, Category.KEYWORD, Rank.FITTING if fits else Rank.KEYWORD, snippet=snippet)
    if context.takes_wildcard:
        yield Completion("_", Category.KEYWORD, Rank.LIKELY, "any value")


def _is_legal(word: str, context: Context) -> bool:
    gap = context.gap
    if gap is None:
        return True
    if context.wants_type:
        return word in _TYPES and not (word == "float" and context.is_column)
    if word in _NEED_EFFECTS:
        return context.can_act
    if word in _PLACES:
        return gap.place in _PLACES[word]
    if word in _RESULTS:
        return context.may_start(_RESULTS[word])
    return word not in _TYPES
