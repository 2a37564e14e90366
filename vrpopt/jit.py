"""How vrpopt compiles its hot loops with Numba.

Python calls an `entry`, which calls `kernel` and `inlined` functions. None of them may allocate:
they work in arrays that Python made, so Numba's reference counting is switched off.
"""

import contextlib
import hashlib
import inspect
import re
import sys
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba import extending
from numba.core import caching, cgutils, codegen, compiler, registry, types
from numba.core.typing import templates

from vrpopt.precompiling import note_compilation

Function = TypeVar("Function", bound=Callable[..., Any])
Value = TypeVar("Value")

# Numba's extension interface is only partly typed.
_extending: Any = extending
_caching: Any = caching
_cgutils: Any = cgutils
_codegen: Any = codegen
_compiler: Any = compiler
_registry: Any = registry
_templates: Any = templates
_types: Any = types

_OPTIONS = {"nopython": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def entry(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    dispatcher = _Dispatcher(function, targetoptions=_OPTIONS | {"nogil": True})
    # Numba tries NUMBA_CACHE_DIR, the package and the user's cache folder. If none can be
    # written, every process compiles anew.
    with contextlib.suppress(RuntimeError):
        dispatcher._cache = _SourceTreeCache(function)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Compile a function that only compiled code calls. Python runs its source instead."""
    # Otherwise it would inherit the option from an `inlined` function that calls it first.
    return cast(Function, _Inner(function, forceinline=False))


def inlined(function: Function) -> Function:
    """A `kernel` that is too small and too hot to be worth a call."""
    return cast(Function, _Inner(function, forceinline=True))


def by_reference(state: Value) -> Value:
    """Let an `entry` hand a named tuple to its kernels as one pointer.

    Numba otherwise passes seven or more words for each array in the tuple, at every call.
    The reference reads like the tuple, and is valid until the entry returns.
    """
    return state


@cache
def announce_compilation() -> None:
    """Say, once in a process, why there is a wait."""
    message = "vrpopt: compiling its search code. This happens once and takes under a minute."
    print(message, file=sys.stderr, flush=True)


def prepare(
    calls: Iterable[tuple[Any, tuple[Any, ...]]],
    announce: Callable[[], None] = announce_compilation,
) -> None:
    """Load each entry for its sample arguments; `announce` first if any must be compiled."""
    missing = []
    for dispatcher, arguments in calls:
        signature = tuple(map(cast(Any, numba).typeof, arguments))
        if signature not in dispatcher.overloads and not dispatcher.load(signature):
            missing.append((dispatcher, signature))
    if missing:
        announce()
        if isinstance(missing[0][0]._cache, _SourceTreeCache):
            note_compilation(cast(Any, numba).config.CACHE_DIR)
    for dispatcher, signature in missing:
        dispatcher.compile(signature)


class _Dispatcher(_registry.CPUDispatcher):  # type: ignore[misc]
    def load(self, signature: tuple[Any, ...]) -> bool:
        """Take a signature from the disk cache, if it is there."""
        cached = isinstance(self._cache, _SourceTreeCache) and self._cache.holds(
            signature, self.targetctx
        )
        if cached:
            self.compile(signature)
        return cached


class _Inner(_registry.CPUDispatcher):  # type: ignore[misc]
    """A function that becomes machine code only as a part of an entry.

    Numba would optimise and assemble each function together with all that it calls, so that
    the innermost loops are compiled once for every level above them.
    """

    def __init__(self, function: Callable[..., Any], **options: bool) -> None:
        settings = _OPTIONS | {"no_cpython_wrapper": True} | options
        super().__init__(function, targetoptions=settings, pipeline_class=_LinkOnlyCompiler)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.py_func(*arguments, **keywords)

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        # Numba would compile the function again for each constant that is passed to it.
        return super().get_call_template(tuple(map(_types.unliteral, arguments)), keywords)

    def add_overload(self, result: Any) -> None:
        # Callers look a function up by its entry point, for which any unique object will do.
        result = result._replace(entry_point=result.fndesc)
        self.targetctx.insert_user_function(result.entry_point, result.fndesc, [result.library])
        self.overloads[tuple(result.signature.args)] = result


class _LinkOnlyCompiler(_compiler.Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        state = self.state
        state.flags.no_compile = True
        state.library = _LinkOnlyLibrary(state.targetctx.codegen(), state.func_id.func_qualname)
        return super().define_pipelines()


class _LinkOnlyLibrary(_codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _SourceTreeCache(_caching.FunctionCache):  # type: ignore[misc]
    """A cache that goes stale when any kernel changes. Numba's own watches only one file."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = _source_digest(Path(inspect.getfile(function)))
        self._cache_file = _caching.IndexDataCacheFile(
            self.cache_path, self._impl.filename_base, stamp
        )

    def holds(self, signature: tuple[Any, ...], context: Any) -> bool:
        return self._cache_file.load(self._index_key(signature, context.codegen())) is not None


@cache
def _source_digest(entry_file: Path) -> str:
    """A digest of the sources beside an entry, and of all that it imports from vrpopt."""
    root = Path(__file__).parent
    sources = {path: path.read_bytes() for path in entry_file.parent.glob("*.py")}
    waiting = [entry_file]
    followed = set(waiting)
    while waiting:
        for name in re.findall(rb"^from vrpopt\.(\S+) import", sources[waiting.pop()], re.M):
            module = root.joinpath(*name.decode().split("."))
            path = module / "__init__.py" if module.is_dir() else module.with_suffix(".py")
            if path not in followed:
                followed.add(path)
                waiting.append(path)
                sources[path] = path.read_bytes()
    return hashlib.sha256(b"".join(sources[path] for path in sorted(sources))).hexdigest()


class _Reference(_types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        # The name ends up in every symbol, so it must be short as well as unique.
        fields = hashlib.sha256(str(target).encode()).hexdigest()[:12]
        super().__init__(f"Reference({target.instance_class.__name__}, {fields})")

    @property
    def key(self) -> Any:
        return self.target

    def field_type(self, name: str) -> Any:
        field = self.target[self.target.fields.index(name)]
        return _Reference(field) if isinstance(field, _types.BaseNamedTuple) else field


class _ReferenceModel(_extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: _Reference) -> None:
        pointer = manager.lookup(reference.target).get_value_type().as_pointer()
        super().__init__(manager, reference, pointer)


class _ReferenceFields(_templates.AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return reference.field_type(name) if name in reference.target.fields else None


def _read_field(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    address = _cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name))
    return address if isinstance(reference.field_type(name), _Reference) else builder.load(address)


def _type_reference(context: Any) -> Callable[[Any], _Reference]:
    return lambda state: _Reference(state)


def _make_reference(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _cgutils.alloca_once_value(builder, arguments[0])


_extending.register_model(_Reference)(_ReferenceModel)
_templates.infer_getattr(_ReferenceFields)
_extending.lower_getattr_generic(_Reference)(_read_field)
_extending.type_callable(by_reference)(_type_reference)
_extending.lower_builtin(by_reference, _types.BaseNamedTuple)(_make_reference)
