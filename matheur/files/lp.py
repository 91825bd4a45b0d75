"""Checks an LP file before HiGHS parses it, and refuses what HiGHS would silently misread."""

import re

from matheur.core.errors import InputError

BRACKETS = "\u27e6\u27e7"  # stand for [ and ] in names such as x[1], which HiGHS refuses
_COMMENT = re.compile(r"\\\*.*?\*\\|\\[^\n]*")
_KEYWORD = re.compile(
    r"(?:^|\n)[ \t]*(?:(?P<objective>m(?:ax|in)(?:imi[sz]e|imum)?)|(?P<rows>subject[ \t]+to|such[ \t]+that|s\.?t\.?)"
    r"|(?P<other>lazy[ \t]+constraints|user[ \t]+cuts|general[ \t]+constraints|pwlobj)|(?P<sos>sos[12]?)|(?P<end>end)"
    r"|bounds?|generals?|gen|integers?|binary|binaries|bin|semi-continuous|semis?)(?=\s|$)(?![ \t]*[:<>=])",
    re.IGNORECASE,
)
_NUMBER = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][+-]?+[0-9]++)?+"
_VARIABLE = r"[^\s0-9.,+\-*^<>=:\[\]][^\s+\-*^<>=:]*+"
_LABEL = r"\s*+(?:[^\s:]++[ \t]*+:)?+"
_SIGNS = r"(?:\s*+[+-])"
_TERM = rf"\s*+(?:{_NUMBER}\s*+)?+{_VARIABLE}"
_EITHER = rf"(?:{_TERM}|\s*+{_NUMBER})"
_OBJECTIVE = re.compile(rf"{_LABEL}(?:{_SIGNS}*+{_EITHER}(?:{_SIGNS}++{_EITHER})*+)?+\s*+")
_LEFT = rf"{_LABEL}(?:{_SIGNS}*+{_TERM}(?:{_SIGNS}++{_TERM})*+|\s*+0(?![\d.]))?+"
_ROW = re.compile(
    rf"{_LEFT}\s*+(?:[<>]=?|=[<>]?){_SIGNS}*+\s*+(?:{_NUMBER}|(?i:inf(?:inity)?))"
    r"(?=[ \t]*(?:\n|$)|[ \t]+[^\s:]+[ \t]*:)"
)
_NOT_LINEAR = [
    (re.compile(r"->"), "an indicator constraint"),
    (re.compile(r"(?<![^\s+:-])\[|\^[ \t]*2"), "a quadratic term"),
]


def prepared(text: str) -> str:
    text = _COMMENT.sub("", text.replace("\u00a0", " ").replace("\u2212", "-")) + "\n"

    def error(position: int, message: str) -> InputError:
        position += len(text[position : position + 1000]) - len(text[position : position + 1000].lstrip())
        line = text[text.rfind("\n", 0, position) + 1 : text.find("\n", position)].strip()
        return InputError(f"line {text.count(chr(10), 0, position) + 1}: {message}: {line[:80]!r}")

    keywords = list(_KEYWORD.finditer(text))
    if not keywords or keywords[0].lastgroup != "objective" or text[: keywords[0].start()].strip():
        raise error(0, "an LP file must begin with Minimize or Maximize")
    for pattern, what in _NOT_LINEAR:
        if found := pattern.search(text):
            raise error(found.start(), f"only linear models can be solved, and this is {what}")
    if not any(keyword.lastgroup == "end" for keyword in keywords):
        raise error(len(text.rstrip()) - 1, "the file ends without End; it may be cut short")
    for keyword, end in zip(keywords, [*(other.start() for other in keywords[1:]), len(text)], strict=True):
        position, body = keyword.end(), text[keyword.end() : end].rstrip()
        if keyword.lastgroup == "sos" and body:
            raise error(keyword.start(), "only linear models can be solved, and these are SOS constraints")
        if keyword.lastgroup == "other" or (keyword.lastgroup == "objective" and keyword is not keywords[0]):
            raise error(keyword.start(), "this section is not supported")
        if keyword.lastgroup == "end" and body:
            raise error(position, "this stands after End")
        if keyword.lastgroup == "objective":
            match = _OBJECTIVE.match(text, position, end)
            if match and match.end() < end:
                raise error(match.end(), "the objective must be a sum of terms such as 2.5 x")
        while keyword.lastgroup == "rows" and position < keyword.end() + len(body):
            match = _ROW.match(text, position, end)
            if not match:
                rule = (
                    "a row must have terms such as 2.5 x on the left, and one number, with any constant, on the right"
                )
                raise error(position, rule)
            position = match.end()
    return text.replace("[", BRACKETS[0]).replace("]", BRACKETS[1])
