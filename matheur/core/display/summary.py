"""A result in words, for a terminal or a notebook: what was found, when, by whom, and what more time may bring."""

from collections import Counter
from collections.abc import Mapping, Sequence
from html import escape

from matheur.core.trace import Contribution, TracePoint, relative_gap, show

_WORTHWHILE = 1e-3  # a smaller share of the objective is seldom worth a longer wait
_PROMISING = 1e-2  # after such a gain, twice the time paid in most runs on the tuning models; after less, in half
_WIDE_GAP = 0.1  # beyond this, a pause in the improvements says little
_TELLING_SECONDS = 1.0  # a shorter run is mostly its set-up


def first_and_best(trace: Sequence[TracePoint]) -> list[tuple[str, str]]:
    found = _improvements(trace)
    if len(found) > 1:
        return [("first", f"{show(found[0].objective)}, {_when(found[0])}"), ("best", _when(found[-1]))]
    if found and found[0].source == "start":
        return [("best", "the start, which was not improved")]
    return [("best", f"the first solution, {_when(point)}") for point in found]


def outlook(trace: Sequence[TracePoint], seconds: float, gap: float | None) -> str:
    """Whether more time is likely to help a run that was cut short, judged by its second half."""
    if not (found := _improvements(trace)):
        return "may help: there is no solution yet"
    if gap is not None and gap < _WORTHWHILE:
        return f"can gain at most {_percent(gap)}, as the bound shows"
    if seconds < _TELLING_SECONDS:
        return "may help: the run was too short to tell"
    early = [point for point in found if point.seconds <= seconds / 2]
    if not early:
        return "is likely to help: the first solution came in the second half of the run"
    before, after = early[-1].objective, found[-1].objective
    if not (gain := relative_gap(before, after)):
        if gap is not None and gap > _WIDE_GAP:
            return "may help: the second half of the run gained nothing, but the gap is wide"
        return "is less likely to help: the second half of the run gained nothing"
    verdict = "is likely to help" if gain >= _PROMISING else "may help"
    change = f"gained {_percent(gain)}" if 1e-5 <= gain < 0.5 else f"went from {show(before)} to {show(after)}"
    return f"{verdict}: the second half of the run {change}"


def shares(trace: Sequence[TracePoint], methods: Mapping[str, Contribution]) -> list[tuple[str, ...]]:
    """A header and the methods that improved, the latest first. The others share a row, unless none improved."""
    found = _improvements(trace)
    last, counts = {point.source: point.seconds for point in found}, Counter(point.source for point in found)
    rows = [
        (source, f"{methods[source].seconds:.2f}", str(counts[source]), f"{last[source]:.2f}")
        for source in sorted(last.keys() & methods.keys(), key=lambda source: (-last[source], source))
    ]
    others = {source: share.seconds for source, share in methods.items() if source not in last}
    if rows and len(others) > 1:
        others = {f"{len(others)} others": sum(others.values())}
    for source in sorted(others, key=lambda source: -others[source]):
        rows += [(source, f"{others[source]:.2f}", "0", "")] if round(others[source], 2) else []
    return [("method", "seconds", "improved", "last at, s"), *rows] if rows else []


def as_text(facts: list[tuple[str, str]], table: list[tuple[str, ...]], notes: Sequence[str]) -> str:
    lines = [f"{name:<12}{text}" for name, text in facts]
    if table:
        width = max(len(row[0]) for row in table)
        lines += ["", *("{:<{}}  {:>8}  {:>8}  {:>10}".format(row[0], width, *row[1:]).rstrip() for row in table)]
    if notes:
        lines += ["", *(f"note: {note}" for note in notes)]
    return "\n".join(lines)


def as_html(facts: list[tuple[str, str]], table: list[tuple[str, ...]], notes: Sequence[str]) -> str:
    """The classes keep a notebook from reading a dollar sign in a name as mathematics."""
    facts = [*facts, *(("note", note) for note in notes)]
    tables = [
        "".join(f'<tr><th>{name}</th><td style="text-align: left">{escape(text)}</td></tr>' for name, text in facts),
        "".join(_html_row("td" if place else "th", row) for place, row in enumerate(table)),
    ]
    return "".join(f'<table class="tex2jax_ignore mathjax_ignore">{rows}</table>' for rows in tables if rows)


def _improvements(trace: Sequence[TracePoint]) -> list[TracePoint]:
    return [point for point in trace if not point.step]


def _when(point: TracePoint) -> str:
    return f"found after {point.seconds:.2f} s by {point.source}"


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.1 else f"{100 * max(share, 1e-6):.2g}%"


def _html_row(tag: str, cells: tuple[str, ...]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"
