"""Lists the parts of a Pyomo model, whether it was built with `pyomo.environ` or with `pyomo.kernel`."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.core.kernel.block import IBlock

from matheur.core.errors import InputError

# Any other active component says something that the matrix would lose.
_UNDERSTOOD = {
    *("Block", "Var", "Param", "Set", "RangeSet", "SetOf", "Objective", "Constraint", "Expression", "Suffix"),
    *("BuildAction", "BuildCheck", "Port", "ExternalFunction", "BooleanVar", "ContinuousSet"),
}
_UNDERSTOOD_IN_KERNEL = {"IBlock", "IVariable", "IParameter", "IObjective", "IConstraint", "IExpression", "ISuffix"}
_RESULTS = ("dual", "rc", "slack")


class Parts(NamedTuple):
    """All variables, and of the rest only what is active."""

    variables: list[Any]
    objectives: list[Any]
    constraints: list[Any]
    imported_suffixes: list[Any]
    family_and_index: Callable[[Any], tuple[str, tuple[Any, ...]]]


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
    for component in source.component_objects(active=True):
        kind = component.ctype.__name__
        if kind not in _UNDERSTOOD and any(getattr(data, "active", True) for data in component.values()):
            raise _unsupported(component, kind)
    return Parts(
        list({id(variable): variable for variable in source.component_data_objects(pyo.Var)}.values()),
        list(source.component_data_objects(pyo.Objective, active=True)),
        list(source.component_data_objects(pyo.Constraint, active=True)),
        [suffix for suffix in source.component_objects(pyo.Suffix, active=True) if _is_result(suffix)],
        _index,
    )


def _is_result(suffix: Any) -> bool:
    """Whether a solver fills it. One that goes both ways may hold the user's own data."""
    return bool(suffix.import_enabled() and (not suffix.export_enabled() or suffix.local_name in _RESULTS))


def _unsupported(component: Any, kind: str) -> InputError:
    return InputError(f"{component.name} is a {kind}; only linear constraints can be solved")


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
            raise _unsupported(component, "SOSConstraint" if kind == "ISOS" else kind)
        active[kind].append(component)
    variables = [each for each in source.components(active=None) if each.ctype.__name__ == "IVariable"]
    suffixes = [suffix for suffix in active["ISuffix"] if _is_result(suffix)]
    return Parts(variables, active["IObjective"], active["IConstraint"], suffixes, _kernel_index)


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
