"""Which fix a tool may apply unasked."""

from yagi_lang.source.diagnostics import Diagnostic, Finding, Fix


def safe_fix(found: Diagnostic | Finding) -> Fix | None:
    return next((fix for fix in found.fixes if fix.safe), None)
