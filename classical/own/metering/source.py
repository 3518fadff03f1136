"""This module finds the syntax tree of a function, and compiles such a tree on its own."""

import __future__

import ast
import inspect
import linecache
from collections.abc import Iterable, Iterator
from functools import lru_cache
from types import CodeType
from typing import NamedTuple

Definition = ast.FunctionDef | ast.Lambda

RECEIVED: dict[str, str] = {}
"""The text of each source file that another process has sent along with a function."""

_PYTEST_HELPER = "@pytest_ar"  # pytest's version of an `assert` calls it


class Source(NamedTuple):
    """A source is a function's definition, with all else that bears on how it compiles."""

    code: CodeType
    definition: Definition
    class_name: str | None  # the enclosing class, which changes what names such as `__x` mean
    imports: list[ast.stmt]  # those of its module

    def compiled(self, definition: Definition, hooks: Iterable[str] = ()) -> CodeType:
        """Compile a definition in this one's place. `hooks` are further free variables."""
        free = [*self.code.co_freevars, *hooks]
        scope = new_function("scope", free, [])
        if isinstance(definition, ast.Lambda):
            scope.body = [ast.Expr(definition)]
        elif definition.name in free:
            scope.body = [definition]
        else:
            scope.body = [ast.Global([definition.name]), definition]
        (holder,) = ast.parse(f"class {self.class_name or '_'}: pass").body
        assert isinstance(holder, ast.ClassDef)
        holder.body = [scope]  # a class called `_` changes no name
        module = ast.fix_missing_locations(ast.Module([*self.imports, holder], []))
        flags = self.code.co_flags & __future__.annotations.compiler_flag
        code: CodeType = compile(module, self.code.co_filename, "exec", flags, dont_inherit=True)
        for name in (holder.name, scope.name, self.code.co_name):
            code = [inner for inner in _inner_codes(code) if inner.co_name == name][-1]
        return code


def new_function(name: str, parameters: Iterable[str], body: list[ast.stmt]) -> ast.FunctionDef:
    """Make the tree of a `def`. It is parsed, so that it has the fields of this Python's."""
    (function,) = ast.parse("def function(): pass").body
    assert isinstance(function, ast.FunctionDef)
    function.name = name
    function.args.args = [ast.arg(each) for each in parameters]
    function.body = body
    return function


def texts_of(file: str) -> tuple[str, ...]:
    """Return the texts that a file or a notebook's cell is known to have, here and elsewhere."""
    linecache.checkcache(file)
    texts = "".join(linecache.getlines(file)), RECEIVED.get(file, "")
    return tuple(dict.fromkeys(filter(None, texts)))


def source_of(code: CodeType, text: str) -> Source | None:
    """Find the definition that compiles to `code`. A file that was edited since has none."""
    tree = _parsed(text)
    imports = list(_imports(tree))
    for definition, class_name in _definitions(tree, None):
        if _name_and_line(definition) != (code.co_name, code.co_firstlineno):
            continue
        # A file is compiled with its imports, and a notebook one statement at a time.
        for known in (imports, []):
            source = Source(code, definition, class_name, known)
            if _has_pytest_asserts(code) or _gist(source.compiled(definition)) == _gist(code):
                return source
    return None


@lru_cache(maxsize=16)
def _parsed(text: str) -> ast.Module:
    return ast.parse(text)


def _imports(node: ast.AST) -> Iterator[ast.stmt]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import | ast.ImportFrom):
            yield child
        elif not isinstance(child, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            yield from _imports(child)


def _definitions(node: ast.AST, class_name: str | None) -> Iterator[tuple[Definition, str | None]]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, Definition):
            yield child, class_name
        yield from _definitions(
            child, child.name if isinstance(child, ast.ClassDef) else class_name
        )


def _name_and_line(definition: Definition) -> tuple[str, int]:
    if isinstance(definition, ast.Lambda):
        return "<lambda>", definition.lineno
    first = definition.decorator_list[0] if definition.decorator_list else definition
    return definition.name, first.lineno


def _inner_codes(code: CodeType) -> list[CodeType]:
    return [each for each in code.co_consts if isinstance(each, CodeType)]


def _has_pytest_asserts(code: CodeType) -> bool:
    return _PYTEST_HELPER in code.co_names or any(map(_has_pytest_asserts, _inner_codes(code)))


def _gist(value: object) -> object:
    """Return what decides how some code runs, without its lines or the names of its scopes."""
    if isinstance(value, CodeType):
        names = value.co_names, value.co_varnames, value.co_freevars
        parameters = value.co_argcount, value.co_posonlyargcount, value.co_kwonlyargcount
        starred = value.co_flags & (inspect.CO_VARARGS | inspect.CO_VARKEYWORDS)
        constants = [_gist(each) for each in value.co_consts]
        return value.co_code, value.co_exceptiontable, names, parameters, starred, constants
    if isinstance(value, str):
        return value.rpartition("<locals>.")[2]
    if isinstance(value, tuple):
        return [_gist(each) for each in value]
    if isinstance(value, frozenset):
        return frozenset, sorted(repr(_gist(each)) for each in value)
    return hex(value) if type(value) is int else repr(value)  # 1 equals 1.0, and 0.0 equals -0.0
