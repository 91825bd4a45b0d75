"""Finds the sections of an LP file, though its variables may be called as they are."""

import re
from collections.abc import Iterator
from functools import cache, partial
from typing import NamedTuple

from matheur.files.models.draft import NUMBER
from matheur.files.models.lp_syntax import IN_NAME, Source

LISTS = ("general", "binary", "semi")
_KEYWORD = re.compile(
    r"\n(?P<indent>[ \t]*+)(?:(?P<objective>m(?:ax|in)(?:imi[sz]e|imum)?)"
    r"|(?P<rows>subject[ \t]+to|such[ \t]+that|s\.?t\.?)|(?P<lazy>lazy[ \t]+constraints(?:[ \t]+[123](?=[ \t]*\n))?)"
    r"|(?P<other>user[ \t]+cuts|general[ \t]+constraints|pwlobj)|(?P<sos>sos[12]?)|(?P<end>end)|(?P<bounds>bounds?)"
    r"|(?P<general>generals?|gen|integers?)|(?P<binary>binary|binaries|bin)|(?P<semi>semi-continuous|semis?))"
    r"(?=\s)(?![ \t]*+(?:[:<>=*^]|free[ \t]*\n))",
    re.IGNORECASE,
)
_FACTOR = re.compile(rf"(?:\A|[\s+\-*<>=:\[])(?:{NUMBER})?\Z")
_AFTER_PULPS_LISTS = ("Binaries", "SOS", "End")  # no other program leaves its lists unindented
_LOOK_BACK = 40  # characters, more than a coefficient has


class LpSection(NamedTuple):
    kind: str
    word: str
    indent: int
    start: int  # of its header
    body: int
    end: int = 0


def sections_of(source: Source) -> list[LpSection]:
    text = source.text
    found = [
        LpSection(kind, match[kind], len(match["indent"]), match.start(kind) - 1, match.end() - 1)
        for match in _KEYWORD.finditer("\n" + text)  # a pattern that begins with a literal is sought far faster
        if (kind := match.lastgroup)
    ]
    if not found or found[0].kind != "objective" or text[: found[0].start].strip():
        raise source.error(0, "an LP file must begin with Minimize or Maximize")
    headers = list(_headers(source, found))
    ends = [*(header.start for header in headers[1:]), len(text)]
    sections = [header._replace(end=end) for header, end in zip(headers, ends, strict=True)]
    last = next((section for section in sections if section.kind == "end"), None)
    if last is None:
        raise source.error(len(text), "the file ends without End; it may be cut short")
    if text[last.body :].strip():
        raise source.error(last.body, "this stands after End")
    return sections[:-1]


def _headers(source: Source, found: list[LpSection]) -> Iterator[LpSection]:
    """A word that is also a variable is a header only where it cannot be the variable, or is written as headers are."""
    text, first, starts = source.text, found[0], {each.start for each in found}
    is_variable = cache(partial(_is_variable, text, starts))
    yield (latest := first)
    for each in found[1:]:
        is_last = each is found[-1] and each.kind == "end" and not text[each.body :].strip()
        if is_variable(each.word) and not is_last:
            before = text[max(latest.body, each.start - _LOOK_BACK) : each.start].rstrip()
            is_alone = not text[each.body : text.index("\n", each.body)].strip()
            if each.indent > first.indent or not is_alone or before.endswith(tuple("+-*:<>=[")):
                continue
            if latest.kind in LISTS and not _are_lists_indented(text, found):
                if source.is_generated and each.word not in _AFTER_PULPS_LISTS:
                    continue
                doubt = f"{each.word!r} may be the variable or open a section"
                raise source.error(each.start, f"{doubt}; rename the variable")
        yield (latest := each)


def _is_variable(text: str, keyword_starts: set[int], word: str) -> bool:
    """Whether it stands anywhere as no header can, and is no label there."""
    if not word.replace(".", "").isalnum():
        return False
    word = re.escape(word)  # it comes first in the pattern, which makes the search many times faster
    for match in re.finditer(rf"{word}(?<![^\W\d]{word})(?!{IN_NAME}|[ \t]*+:|-continuous)", text):
        start = match.start()
        if start not in keyword_starts and _FACTOR.search(text[max(0, start - _LOOK_BACK) : start]):
            return True
    return False


def _are_lists_indented(text: str, found: list[LpSection]) -> bool:
    """Further than the headers."""
    below = re.compile(rf"[ \t]*+\n[ \t]{{{found[0].indent + 1}}}[ \t]*+\S")
    return any(below.match(text, each.body) for each in found if each.kind in LISTS)
