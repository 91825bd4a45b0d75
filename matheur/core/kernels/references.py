"""Lets a kernel hand a named tuple to its parts as one pointer.

Numba passes a tuple by value, and an array is some nine words. With dozens of arrays, the copying is much of the time
that a call takes.
"""

from typing import TYPE_CHECKING, Any, TypeVar

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

T = TypeVar("T")


class Reference(types.Type):
    """The type of a pointer to a named tuple. It has the tuple's attributes."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target})")

    def field(self, name: str) -> tuple[int, Any]:
        """A field's position and type. A named tuple within is a reference too."""
        position = self.target.fields.index(name)
        kind = self.target[position]
        return position, Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind


@register_model(Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return reference.field(name)[1] if name in reference.target.fields else None


@lower_getattr_generic(Reference)
def _read_field(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    position, kind = reference.field(name)
    address = cgutils.gep_inbounds(builder, pointer, 0, position)
    if isinstance(kind, Reference):
        return address
    return impl_ret_borrowed(context, builder, kind, _loaded(builder, address))


def _loaded(builder: Any, address: Any) -> Any:
    """Word by word, so that the optimiser drops those that are not used."""
    kind = address.type.pointee
    if not isinstance(kind, ir.Aggregate):
        word = builder.load(address)
        word.set_metadata("invariant.load", builder.module.add_metadata([]))  # a tuple never changes
        return word
    value = kind(ir.Undefined)
    for position in range(len(kind.elements)):
        member = _loaded(builder, cgutils.gep_inbounds(builder, address, 0, position))
        value = builder.insert_value(value, member, position)
    return value


def _refer(_: Any, target: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        copy = cgutils.alloca_once_value(builder, arguments[0])
        # An empty barrier, so that the optimiser moves no reading of a field ahead of the copy.
        return builder.asm(ir.FunctionType(copy.type, [copy.type]), "", "=r,0,~{memory}", [copy], side_effect=True)

    return Reference(target)(target), build


if TYPE_CHECKING:

    def by_reference(named_tuple: T) -> T:
        """Only for an argument of a `kernel`, whose caller keeps the tuple's arrays alive."""

else:
    by_reference = intrinsic(_refer)
