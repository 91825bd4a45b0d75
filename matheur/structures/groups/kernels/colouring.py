"""TabuCol (Hertz and de Werra 1987), with the tenure of Galinier and Hao (1999)."""

from matheur.core.arrays import Array
from matheur.core.kernels import in_place_kernel, inline
from matheur.core.kernels.index_set import IndexSet, set_member
from matheur.core.kernels.random import below
from matheur.core.kernels.sparse import Compressed, signed

_RANDOM_TENURE, _TENURE_PER_CLASH = 10, 0.6


@inline
def _recolour(graph: Compressed, colours: Array, clashes: Array, clashing: IndexSet, vertex: int, colour: int) -> None:
    old, colours[vertex] = colours[vertex], colour
    for entry in range(graph.start[vertex], graph.start[vertex + 1]):
        other = signed(graph.indices[entry])
        clashes[other, old] -= 1
        clashes[other, colour] += 1
        if colours[other] == old or colours[other] == colour:
            set_member(clashing, other, clashes[other, colours[other]] > 0)
    set_member(clashing, vertex, clashes[vertex, colour] > 0)


@in_place_kernel
def tabu_colour(
    graph: Compressed,
    colours: Array,
    clashes: Array,
    tabu: Array,
    clashing: IndexSet,
    best: Array,
    work: int,
    random: Array,
) -> int:
    """`best` gets the colouring on the way that has the fewest clashes. Returns how many more that has than the start.

    `clashes` must count, for each vertex and colour, the neighbours that have it; and one more for a barred colour.
    """
    for vertex in range(len(colours)):
        set_member(clashing, vertex, clashes[vertex, colours[vertex]] > 0)
        best[vertex] = colours[vertex]
    total = fewest = move = 0
    while work > 0 and clashing.size[0]:
        move, chosen, chosen_colour, least, ties = move + 1, -1, -1, len(colours), 0
        for place in range(clashing.size[0]):
            vertex = clashing.items[place]
            own = clashes[vertex, colours[vertex]]
            for colour in range(clashes.shape[1]):
                rise = clashes[vertex, colour] - own
                if (
                    rise <= least
                    and colour != colours[vertex]
                    and (tabu[vertex, colour] < move or total + rise < fewest)
                ):
                    ties = 1 if rise < least else ties + 1
                    if ties == 1 or below(random, ties) == 0:
                        chosen, chosen_colour, least = vertex, colour, rise
        work -= clashing.size[0] * clashes.shape[1] + 20
        if chosen >= 0:
            tenure = below(random, _RANDOM_TENURE) + int(_TENURE_PER_CLASH * clashing.size[0])
            tabu[chosen, colours[chosen]], total = move + tenure, total + least
            _recolour(graph, colours, clashes, clashing, chosen, chosen_colour)
            work -= 2 * signed(graph.start[chosen + 1] - graph.start[chosen])
            if total <= fewest:
                fewest, work = total, work - len(colours) // 8
                for vertex in range(len(colours)):
                    best[vertex] = colours[vertex]
    return fewest
