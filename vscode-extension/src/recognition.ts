// Whether a `.y` file is YAGI or, say, yacc. This is the rule of yagi_lang/source/dialects.py, which needs Python.

const COMMENTS_AND_STRINGS = /"[^"\r\n]*"|\/\/[^\r\n]*|#[^\r\n]*|\/\*.*?(?:\*\/|$)/gs;
const YACC = /^[ \t]*%(?:%|\{|(?:token|start|union|left|define|type|name)\b)/m;
const YAGI = [
  /\bend\s+(?:action|proc|if|while|for|pick|choose|search|exogenous-event)\b|@include\b/,
  /\b(?:fluent|fact)\s+\w+\s*\[\s*(?:\{\s*""|String\s*\]\s*[[;])|=\s*\{\s*<|\bprecondition\s*:/,
  /^[ \t]*(?:(?:fluent|fact|action|proc)\s+\w|(?:\w+\s*\([\s",]*\)|\w+\s*=\s*\{[^}]*\})\s*;)/m,
];

export function isYagi(text: string): boolean {
  const code = text.replace(COMMENTS_AND_STRINGS, (match) => (match.startsWith('"') ? '""' : " "));
  return !YACC.test(code) && YAGI.some((sign) => sign.test(code));
}
