"""Making `SolverFactory("matheur")` work in either order of imports, without importing Pyomo ourselves."""

import sys
from importlib.machinery import ModuleSpec, PathFinder
from typing import Any

_FACTORY_MODULE = "pyomo.opt.base.solvers"


def register_with_pyomo() -> None:
    if _FACTORY_MODULE in sys.modules:
        _register(sys.modules[_FACTORY_MODULE])
    else:
        sys.meta_path.insert(0, _WhenImported())


def _register(module: Any) -> None:
    module.SolverFactory.register("matheur", doc="MIP-backed matheuristics")(_new_solver)


def _new_solver(**settings: Any) -> Any:
    from matheur.dropin.for_pyomo import PyomoSolver

    return PyomoSolver(**settings)


class _WhenImported:
    """Pyomo has no entry point for solvers, so this waits for the module that holds its factory."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name == _FACTORY_MODULE else None
        if spec is not None and spec.loader is not None:
            load = spec.loader.exec_module

            def load_and_register(module: Any) -> None:
                load(module)
                _register(module)

            spec.loader.exec_module = load_and_register  # type: ignore[method-assign]
        return spec
