"""Users' text, made safe to show."""

import re

# Control characters, lone surrogates, and the marks that reverse the direction of later text.
_HIDDEN = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def visible(text: str) -> str:
    """Spell out, as Python would, each character that acts on a display instead of showing."""
    return _HIDDEN.sub(lambda match: ascii(match[0])[1:-1], text)
