"""Makes the diagrams of all blocks. A row that spans much of its block stays out of them, as a resource."""

import hashlib
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from matheur.analysis.choice_model import ChoiceModel
from matheur.core.arrays import Array, ranks_within
from matheur.core.checker import TOLERANCE
from matheur.core.kernels.sparse import compressed
from matheur.evaluation.evaluator import row_records
from matheur.evaluation.kernels.sides import SIDES, SLACK
from matheur.structures.blocks.detect import Layout
from matheur.structures.blocks.kernels import building, pricing
from matheur.structures.blocks.kernels.building import Draft
from matheur.structures.blocks.kernels.pricing import Diagram
from matheur.structures.blocks.layers import Layers, layers_of

# What a row may span and stay in the diagram: a share of its block's layers, and so many in any case. Weekly rules fit
# in the first; the others are for diagrams that come out too wide.
_SPANS = ((0.3, 10), (0.1, 7), (0.0, 3))
_MOST_STATES, _MOST_OPEN_ROWS, _MOST_CELLS = 1000, 200, 500_000  # of one layer, twice, and of one block
_MOST_RESOURCES = 48  # of one block; with more, a beam seldom ends in a plan that keeps them all
_TELLING_SIDES, _DIGITS = [name for name, _ in SIDES], 12  # by which blocks are alike
_MOST_NUMBERS = 20_000_000  # arcs, and nodes times resources, of all blocks


class Diagrams(NamedTuple):
    layers: Layers
    diagram: Diagram
    linking: Array  # those rows of the model
    kinds: Array  # for each block, the first that is just like it


def scaled_rows(model: ChoiceModel, kind: np.dtype) -> Array:
    """In units of their usual coefficients, and as wide as the checker takes them, so that bounds hold for it."""
    rows, units = row_records(model, kind), model.program.usual_entries
    # One margin for all rows, or those that differ only by their scale would not be alike.
    margin = max(0.0, TOLERANCE / units.min() - SLACK)
    for name in "soft_lower", "soft_upper", "lower", "upper":
        rows[name] /= units
    for name in "price_below", "price_above":
        rows[name] *= units
    rows["lower"] -= margin
    rows["upper"] += margin
    return rows


def diagrams_of(layout: Layout, is_stopped: Callable[[], bool]) -> Diagrams | None:
    """None if they would be too large, or if some block has no plan."""
    (model, blocks), layers = layout, layers_of(layout)
    program, count = model.program, len(layers.first_layer) - 1
    options = sparse.csr_array(
        (layers.value, (np.arange(len(layers.value)), layers.column)), (len(layers.value), program.size)
    )
    usage = sparse.csc_array(options @ program.with_rows_times(1 / program.usual_entries).matrix.T)
    usage.eliminate_zeros()
    usage.sort_indices()
    reach = np.append(layers.layer_of[usage.indices], 0)
    spans, is_own = reach[usage.indptr[1:] - 1] - reach[usage.indptr[:-1]], blocks.block_of_row >= 0
    for share, least in _SPANS:
        span = np.maximum(least, share * np.diff(layers.first_layer)[blocks.block_of_row])
        long = np.flatnonzero(is_own & (spans >= span))
        owner, place = blocks.block_of_row[long], ranks_within(blocks.block_of_row[long])
        if (width := place.max(initial=0) + 1) > _MOST_RESOURCES:
            return None
        if graph := _graph(_draft(model, layers, usage, is_own & (spans < span)), layers, width, is_stopped):
            break
    else:
        return None
    resources, uses = np.zeros((count, width), pricing.RESOURCE), np.zeros((len(layers.value), width))
    resources[owner, place], entries = scaled_rows(model, pricing.RESOURCE)[long], usage[:, long].tocoo()
    uses[entries.row, place[entries.col]] = entries.data
    first_node, first_arc, arcs = graph
    diagram = Diagram(
        first_layer=layers.first_layer,
        first_node=first_node,
        resource_counts=np.bincount(owner, minlength=count),
        resources=resources,
        first_option=layers.first_option,
        first_arc=first_arc,
        arcs=arcs,
        rests=np.zeros((first_node[-1], width, 2)),
        costs=options @ program.cost,
        uses=uses,
        links=compressed(usage[:, np.flatnonzero(~is_own)].tocsr()),
    )
    pricing.find_rests(diagram)
    return Diagrams(layers, diagram, np.flatnonzero(~is_own), _kinds(diagram))


def _kinds(d: Diagram) -> Array:
    firsts, kinds = dict[bytes, int](), []
    for block, (end, after) in enumerate(pairwise(d.first_node)):
        first, last = d.first_option[d.first_layer[block : block + 2]]
        arcs, links = d.arcs[d.first_arc[end] : d.first_arc[after]], slice(*d.links.start[[first, last]])
        graph = np.diff(d.first_arc[end : after + 1]), arcs["head"] - end, arcs["option"] - first
        pattern = np.diff(d.links.start[first : last + 1]), d.links.indices[links]
        terms = [arcs["fee"], d.costs[first:last], d.uses[first:last].ravel(), d.links.value[links]]
        mantissas, exponents = np.frexp(
            np.concatenate([*terms, *(d.resources[block][side] for side in _TELLING_SIDES)])
        )
        parts = *graph, *pattern, mantissas.round(_DIGITS), exponents
        kinds.append(firsts.setdefault(hashlib.sha256(b"|".join(part.tobytes() for part in parts)).digest(), block))
    return np.array(kinds)


def _draft(model: ChoiceModel, layers: Layers, usage: sparse.csc_array, is_short: Array) -> Draft:
    short, depth, sizes = np.flatnonzero(is_short), len(layers.is_choice), np.diff(layers.first_option)
    entries = usage[:, short].tocoo()
    keys = entries.col.astype(np.int64) * depth + layers.layer_of[entries.row]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    touches = np.zeros(len(starts), building.TOUCH)
    touches["row"], layer = np.divmod(keys[starts], depth)
    last = np.searchsorted(touches["row"], touches["row"], side="right") - 1
    touches["is_last"], has_zero = last == np.arange(len(last)), np.diff(starts, append=len(keys)) < sizes[layer]
    for name, extreme in ("least_rest", np.minimum), ("most_rest", np.maximum):
        amounts = extreme.reduceat(entries.data, starts)
        totals = np.where(has_zero, extreme(amounts, 0), amounts).astype(np.longdouble).cumsum()
        touches[name] = totals[last] - totals
    order, rows = np.argsort(layer, kind="stable"), scaled_rows(model, building.ROW)[short]
    first_touch, rows["slot"] = np.searchsorted(layer[order], np.arange(depth + 1)), -1
    is_forced = ~model.is_decision
    is_forced[model.dependents.defined[(model.dependents.defined >= 0) & ~is_short]] = False
    return Draft(
        first_option=layers.first_option,
        first_touch=first_touch,
        is_forced=is_forced[layers.column[layers.first_option[:-1]]],
        touches=touches[order],
        usage=compressed(entries.tocsr()),
        rows=rows,
        amounts=np.zeros((sizes.max(), _MOST_OPEN_ROWS)),
        states=np.zeros((2, _MOST_STATES + 1, max(_MOST_OPEN_ROWS, 2 * sizes.max()))),
        is_taken=np.zeros(_MOST_OPEN_ROWS, bool),
        table=np.zeros(4 * _MOST_STATES, np.int64),
        cells=np.zeros((_MOST_CELLS, 2)),
        first_cell=np.zeros(depth + 1, np.int64),
        nodes=np.zeros((2, _MOST_STATES), np.int64),
        arcs=np.zeros(_MOST_CELLS, building.ARC),
        first_arc=np.zeros(_MOST_CELLS + 2, np.int64),
    )


def _graph(
    draft: Draft, layers: Layers, resources: int, is_stopped: Callable[[], bool]
) -> tuple[Array, Array, Array] | None:
    """Each block's first node, each node's first arc, and the arcs."""
    first_node, first_arcs, all_arcs, arc_count = [0], [], [], 0
    for first, last in pairwise(layers.first_layer):
        is_too_large = arc_count + first_node[-1] * resources > _MOST_NUMBERS
        if is_too_large or is_stopped() or not building.unfold(draft, first, last):
            return None
        if not (nodes := building.reduce(draft, first, last)):
            return None
        arcs = draft.arcs[: draft.first_arc[nodes]].copy()
        arcs["head"] += first_node[-1]
        all_arcs.append(arcs)
        first_arcs.append(draft.first_arc[:nodes] + arc_count)
        first_node.append(first_node[-1] + nodes)
        arc_count += len(arcs)
    return np.array(first_node), np.concatenate([*first_arcs, [arc_count]]), np.concatenate(all_arcs)
