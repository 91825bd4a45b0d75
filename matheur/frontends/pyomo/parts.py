"""Lists the parts of a Pyomo model, whether it was built with `pyomo.environ` or with `pyomo.kernel`."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.core.kernel.block import IBlock
from pyomo.core.kernel.suffix import ISuffix

from matheur.core.errors import InputError, require

# Any other active component says something that we would lose.
_WITHOUT_RULES = {
    *("Var", "Param", "Set", "RangeSet", "SetOf", "Expression", "Suffix", "BuildAction", "BuildCheck", "Port"),
    *("ExternalFunction", "BooleanVar", "ContinuousSet"),
}
_UNDERSTOOD_IN_KERNEL = {
    *("IBlock", "IVariable", "IParameter", "IObjective", "IConstraint", "IExpression", "ISuffix", "ISOS")
}
_RESULTS = ("dual", "rc", "slack")


class Rule(NamedTuple):
    """A constraint, a logical constraint, a disjunction, or a disjunct within another."""

    component: Any
    disjunct: Any = None  # the innermost one that holds it
    is_reference: bool = False  # whether it was met through a `Reference`


@dataclass
class Parts:
    """All variables, and of the rest only what is active."""

    variables: list[Any]
    imported_suffixes: list[Any]
    family_and_index: Callable[[Any], tuple[str, tuple[Any, ...]]]
    objectives: list[Any] = field(default_factory=list)
    constraints: list[Rule] = field(default_factory=list)
    statements: list[Rule] = field(default_factory=list)
    disjunctions: list[Rule] = field(default_factory=list)
    disjuncts: list[Rule] = field(default_factory=list)
    sets: list[Any] = field(default_factory=list)
    tied_booleans: list[Any] = field(default_factory=list)  # those whose binaries stand for them


def is_kernel(source: Any) -> bool:
    return isinstance(source, IBlock)


def parts_of(source: Any) -> Parts:
    """Refuses a model that has anything else."""
    if is_kernel(source):
        return _kernel_parts(source)
    if not hasattr(source, "component_data_objects"):
        raise InputError(f"a {type(source).__name__} is not supported; use a Pyomo ConcreteModel or Block")
    if not source.is_constructed():
        raise InputError("the Pyomo model is abstract; call create_instance first")
    variables = list(source.component_data_objects(pyo.Var))
    parts = Parts(variables, result_suffixes(source), _index)
    _add_rules(parts, source, None)
    walked: set[int] = set()
    while waiting := _unwalked_disjuncts(parts, walked):
        for disjunct in waiting:
            walked.add(id(disjunct))
            variables += disjunct.component_data_objects(pyo.Var)
            _add_rules(parts, disjunct, disjunct)
    for block in (source, *(rule.component for rule in parts.disjuncts)):
        for boolean in block.component_data_objects(pyo.BooleanVar):
            (variables if boolean.get_associated_binary() is None else parts.tied_booleans).append(boolean)
    parts.variables, parts.objectives, parts.sets = map(_distinct, (variables, parts.objectives, parts.sets))
    for rules in (parts.constraints, parts.statements, parts.disjunctions, parts.disjuncts):
        rules[:] = _without_repeats(rules)
    return parts


def _distinct(components: list[Any]) -> list[Any]:
    return list({id(component): component for component in components}.values())


def _without_repeats(rules: list[Rule]) -> list[Rule]:
    """A `Reference` adds only what is not met in its own place, and so takes nothing out of its disjunct."""
    if not any(rule.is_reference for rule in rules):
        return rules
    own = {id(rule.component) for rule in rules if not rule.is_reference}
    kept = (rule for rule in rules if not rule.is_reference or id(rule.component) not in own)
    return list({(id(rule.component), id(rule.disjunct)): rule for rule in kept}.values())


def _unwalked_disjuncts(parts: Parts, walked: set[int]) -> list[Any]:
    """A disjunction's own count too, though they may live outside the block that is solved."""
    known = {id(rule.component) for rule in parts.disjuncts}
    members = {id(each): each for rule in parts.disjunctions for each in rule.component.disjuncts}
    parts.disjuncts += [Rule(each) for key, each in members.items() if key not in known and each.active]
    return list(
        {id(rule.component): rule.component for rule in parts.disjuncts if id(rule.component) not in walked}.values()
    )


def _add_rules(parts: Parts, top: Any, disjunct: Any) -> None:
    """Those of a block and the blocks in it, down to the next disjuncts."""
    rules = {
        "Constraint": parts.constraints,
        "LogicalConstraint": parts.statements,
        "Disjunction": parts.disjunctions,
        "Disjunct": parts.disjuncts,
    }
    unconditional = {"Objective": parts.objectives, "SOSConstraint": parts.sets} if disjunct is None else {}
    for block in top.block_data_objects(active=True):
        for component in block.component_objects(active=True, descend_into=False):
            if (kind := component.ctype.__name__) in _WITHOUT_RULES or kind == "Block":
                continue
            members = [data for data in component.values() if getattr(data, "active", True)]
            if kind in rules:
                is_reference = component.is_reference()
                rules[kind] += [Rule(member, disjunct, is_reference) for member in members]
            elif kind in unconditional:
                unconditional[kind] += members
            elif members:
                raise _unsupported(component, kind if disjunct is None else f"{kind} inside a Disjunct")


def result_suffixes(source: Any) -> list[Any]:
    """Those that a solver fills. One that goes both ways may hold the user's own data."""
    if is_kernel(source):
        suffixes = source.components(ctype=ISuffix, active=True)
    else:
        suffixes = source.component_objects(pyo.Suffix, active=True)
    return [
        each
        for each in suffixes
        if each.import_enabled() and (not each.export_enabled() or each.local_name in _RESULTS)
    ]


def given_big_ms(constraint: Any) -> tuple[float, float]:
    """How far below its lower and above its upper side the `BigM` suffixes let a row go, or infinity.

    As in gdp.bigm, an entry for the constraint comes before a block's default, and a near block before a far one.
    """
    suffixes, block = [], constraint
    while (block := block.parent_block()) is not None:
        suffixes += [each for each in [block.component("BigM")] if isinstance(each, pyo.Suffix)]
    places = [(each, key) for each in suffixes for key in (constraint, constraint.parent_component())]
    entries = [each[key] for each, key in (*places, *((each, None) for each in suffixes)) if key in each]
    try:
        pairs = [each if isinstance(each, tuple | list) else (-each, each) for each in entries if each is not None]
        below = next((-float(pyo.value(low)) for low, _ in pairs if low is not None), math.inf)
        above = next((float(pyo.value(high)) for _, high in pairs if high is not None), math.inf)
    except (TypeError, ValueError):
        below = above = math.nan
    require(not math.isnan(below) and not math.isnan(above), f"the BigM of {constraint.name} must be a number, or two")
    return below, above


def _unsupported(component: Any, kind: str) -> InputError:
    return InputError(f"{component.name} is a {kind}, which cannot be solved")


def _as_tuple(index: Any) -> tuple[Any, ...]:
    return index if isinstance(index, tuple) else () if index is None else (index,)


def _index(variable: Any) -> tuple[str, tuple[Any, ...]]:
    """The indices of the enclosing blocks count too: `plant[2].make[5]` is `make` at (2, 5)."""
    index: tuple[Any, ...] = ()
    part = variable
    while part is not None:
        index = _as_tuple(part.index()) + index
        part = part.parent_block()
    return variable.parent_component().local_name, index


def _kernel_parts(source: Any) -> Parts:
    active: dict[str, list[Any]] = {kind: [] for kind in _UNDERSTOOD_IN_KERNEL}
    for component in source.components(active=True):
        kind = component.ctype.__name__
        if kind not in active:
            raise _unsupported(component, kind)
        active[kind].append(component)
    variables = [each for each in source.components(active=None) if each.ctype.__name__ == "IVariable"]
    constraints, suffixes = list(map(Rule, active["IConstraint"])), result_suffixes(source)
    return Parts(variables, suffixes, _kernel_index, active["IObjective"], constraints, sets=active["ISOS"])


def _kernel_index(variable: Any) -> tuple[str, tuple[Any, ...]]:
    """A key in a list or a dictionary is an index, and the nearest key in a block is the family."""
    families: list[str] = []
    index: tuple[Any, ...] = ()
    part = variable
    while part.parent is not None:
        if is_kernel(part.parent):
            families.append(part.storage_key)
        else:
            index = _as_tuple(part.storage_key) + index
        part = part.parent
    return families[0] if families else "", index
