"""This module writes a function's comprehensions out as helper functions with plain loops."""

import ast
from collections.abc import Iterator

from classical.own.metering.source import new_function

ITEMS = ".items"
RESULT = ".result"
"""These name a helper's iterator, and the container that it builds."""

Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp

_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda, ast.ClassDef)
_NAMES = {
    ast.ListComp: "<listcomp>",
    ast.SetComp: "<setcomp>",
    ast.DictComp: "<dictcomp>",
    ast.GeneratorExp: "<genexpr>",
}


def load(name: str) -> ast.Name:
    return ast.Name(name, ast.Load())


def assign(name: str, value: ast.expr) -> ast.Assign:
    return ast.Assign([ast.Name(name, ast.Store())], value)


def call(function: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(load(function), list(arguments), [])


def can_be_written_out(node: Comprehension) -> bool:
    """Say whether a helper would mean the same. `super()` looks at its frame, for one."""
    element = node.value if isinstance(node, ast.DictComp) else node.elt
    unpacks = element is None or isinstance(element, ast.Starred)
    waits = any(loop.is_async for loop in node.generators)
    names = {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}
    return not (unpacks or waits or "super" in names)


def as_helper(node: Comprehension, global_names: set[str]) -> ast.FunctionDef:
    """Return a function of the first loop's iterator, which does what the comprehension does."""
    empty, body = _empty_and_step(node)
    for loop in reversed(node.generators):
        for test in reversed(loop.ifs):
            body = [ast.If(test, body, [])]
        items = load(ITEMS) if loop is node.generators[0] else loop.iter
        body = [ast.For(loop.target, items, body, [])]
    if empty is not None:
        body = [assign(RESULT, empty), *body, ast.Return(load(RESULT))]
    scopes = [
        ast.Global([name]) if name in global_names else ast.Nonlocal([name])
        for name in _walrus_names(node)
    ]
    helper = new_function(_NAMES[type(node)], [ITEMS], [*scopes, *body])
    return ast.fix_missing_locations(ast.copy_location(helper, node))


def declared(function: ast.AST, kind: type[ast.Global | ast.Nonlocal]) -> set[str]:
    """Return the names that a function declares `global`, or `nonlocal`."""
    return {name for node in _in_scope(function) if isinstance(node, kind) for name in node.names}


def local_declarations(function: ast.AST) -> list[ast.stmt]:
    """Keep a name local to a function even after its `:=` has moved into a helper."""
    outer = declared(function, ast.Global) | declared(function, ast.Nonlocal)
    names = [name for name in _walrus_names(function) if name not in outer]
    return [ast.AnnAssign(ast.Name(name, ast.Store()), load("_"), None, 1) for name in names]


def _walrus_names(node: ast.AST) -> list[str]:
    return sorted({each.target.id for each in _in_scope(node) if isinstance(each, ast.NamedExpr)})


def _in_scope(node: ast.AST) -> Iterator[ast.AST]:
    """Yield the nodes under `node`, but for those of inner functions and classes."""
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, _SCOPES):
            yield child
            yield from _in_scope(child)


def _empty_and_step(node: Comprehension) -> tuple[ast.expr | None, list[ast.stmt]]:
    """Return the empty container, and the statement that adds one element."""
    if isinstance(node, ast.GeneratorExp):
        return None, [ast.Expr(ast.Yield(node.elt))]
    if isinstance(node, ast.DictComp):
        assert node.value  # from Python 3.15 it is None for `**`, which is not written out
        return ast.Dict([], []), _adding("__setitem__", node.key, node.value)
    if isinstance(node, ast.SetComp):
        return ast.Set([]), _adding("add", node.elt)
    return ast.List([], ast.Load()), _adding("append", node.elt)


def _adding(method: str, *arguments: ast.expr) -> list[ast.stmt]:
    function = ast.Attribute(load(RESULT), method, ast.Load())
    return [ast.Expr(ast.Call(function, list(arguments), []))]
