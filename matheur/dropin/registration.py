"""Making Pyomo and PuLP know the name "matheur" in either order of imports, without importing them ourselves."""

import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec, PathFinder
from typing import Any

NAME = "matheur"


def _new_pyomo_solver(**settings: Any) -> Any:
    from matheur.dropin.for_pyomo import PyomoSolver

    return PyomoSolver(**settings)


class _PulpEntry:
    """Stands for `PulpSolver` in PuLP's list, so that `import pulp` does not load all of matheur."""

    name = NAME

    def __new__(cls, *arguments: Any, **options: Any) -> Any:
        from matheur.dropin.for_pulp import PulpSolver

        return PulpSolver(*arguments, **options)


# What to do with each module. The last two lists are private: a release without them must still import.
_REGISTRATIONS: dict[str, Callable[[Any], object]] = {
    "pyomo.opt.base.solvers": lambda module: module.SolverFactory.register(NAME, doc="MIP-backed matheuristics")(
        _new_pyomo_solver
    ),
    "pulp.apis": lambda module: getattr(module, "_all_solvers", []).append(_PulpEntry),
    # The solvers whose "infeasible" is a proof, on which gdp.mbigm may drop a disjunct.
    "pyomo.gdp.plugins.multiple_bigm": lambda module: getattr(module, "_trusted_solvers", set[str]()).add(NAME),
}


def register_with_libraries() -> None:
    for name in _REGISTRATIONS.keys() & sys.modules.keys():
        _REGISTRATIONS[name](sys.modules[name])
    sys.meta_path.insert(0, _WhenImported())


class _WhenImported:
    """Neither library has an entry point for solvers, so this waits for the modules that list them."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name in _REGISTRATIONS else None
        if spec is not None and spec.loader is not None:
            load = spec.loader.exec_module

            def load_and_register(module: Any) -> None:
                load(module)
                _REGISTRATIONS[name](module)

            spec.loader.exec_module = load_and_register  # type: ignore[method-assign]
        return spec
