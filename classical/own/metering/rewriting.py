"""This module rewrites a function so that its variables show all that it holds.

Each operand is copied to a *slot*, and the *site* is noted just before the operation. So

    total + tape[i]

becomes, in effect,

    (@0 := total) + (@1 := tape)[(@2 := i, @site := @sites[7])[0]]

and site 7 says that `@0` waits meanwhile. Nothing changes its order, and every line stays where it
was. A slot is emptied once its operation is over, so that no object lives longer than it would.
Nested functions are left alone, and are rewritten in their turn when they are called.
"""

import ast
import copy
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from types import CodeType
from typing import Any

from classical.own.metering import comprehensions
from classical.own.metering.comprehensions import assign, call, load
from classical.own.metering.sites import SITE, Operation, Site, Sites, Slot
from classical.own.metering.source import Source, new_function

# A rewritten function finds these in its closure, so that its globals stay as they were.
SITES = "@sites"
FOLLOW = "@follow"
ITER = "@iter"
SPREAD = "@spread"
UNPACKED = "@unpacked"
HOOKS = (SITES, FOLLOW, ITER, SPREAD, UNPACKED)

_ITEM = "@item"
_RETURNED = "@returned"
_RANGE_MAKERS = {"range", "reversed", "len", "min", "max"}
_OPERATIONS = (
    *(ast.Attribute, ast.BinOp, ast.Dict, ast.JoinedStr, ast.Lambda, ast.List),
    *(ast.Slice, ast.Tuple, ast.UnaryOp, ast.Yield),
)
_LEAVING_SLOTS = (
    ast.Assign,
    ast.AnnAssign,
    ast.AugAssign,
    ast.Delete,
    ast.FunctionDef,
    ast.Match,
    ast.With,
)
_HOLDING_NOTHING = (
    *(ast.Assert, ast.BoolOp, ast.Break, ast.Constant, ast.Continue, ast.Delete, ast.Expr),
    *(ast.ExceptHandler, ast.Global, ast.If, ast.IfExp, ast.Import, ast.ImportFrom, ast.Name),
    *(ast.NamedExpr, ast.Nonlocal, ast.Pass, ast.Raise, ast.Starred, ast.While, ast.match_case),
)


def would_notice_slots(source: Source) -> bool:
    """Say whether a function lists its variables, or has NumPy count an array's references."""
    calls = [node for node in ast.walk(source.definition) if isinstance(node, ast.Call)]
    lists = any(_callee(each) in ("locals", "vars", "dir") and not each.args for each in calls)
    return lists or any(getattr(each.func, "attr", None) == "resize" for each in calls)


def rewritten(source: Source) -> tuple[CodeType, list[Site]]:
    """Return the code of the rewritten function, and its sites."""
    definition = copy.deepcopy(source.definition)
    if isinstance(definition, ast.Lambda):
        body: list[ast.stmt] = [ast.copy_location(ast.Return(definition.body), definition.body)]
    else:
        body = definition.body
    body = [*comprehensions.local_declarations(definition), *body]
    function = ast.copy_location(new_function(source.code.co_name, [], body), definition)
    function.args = definition.args
    sites = Sites()
    global_names = comprehensions.declared(definition, ast.Global)
    _Rewriter(global_names, sites).rewrite(ast.fix_missing_locations(function))
    code = source.compiled(function, HOOKS)
    return _renamed(code, code.co_qualname, source.code.co_qualname), sites


def _renamed(code: CodeType, old: str, new: str) -> CodeType:
    """Give inner functions the full names that they had, which errors show."""
    constants = [
        _renamed(each, old, new) if isinstance(each, CodeType) else each for each in code.co_consts
    ]
    name = code.co_qualname.replace(old, new, 1)
    return code.replace(co_qualname=name, co_consts=tuple(constants))


class _Rewriter(ast.NodeTransformer):
    """This rewrites the body of one function. `_held` lists the slots that are in use."""

    def __init__(self, global_names: set[str], sites: list[Site]) -> None:
        self._global_names = global_names
        self._sites = sites
        self._held: list[Slot] = []
        self._preamble: list[ast.stmt] = []  # what comes before the present statement
        self._most_held = 0
        self._line = 0
        self._has_finally = False

    def rewrite(self, function: ast.FunctionDef) -> ast.FunctionDef:
        """Rewrite a function. An error empties its slots, which a traceback would keep."""
        body = self._block(function.body)
        on_error = ast.ExceptHandler(None, None, [*self._emptying(), ast.Raise(None, None)])
        function.body = [ast.copy_location(ast.Try(body, [on_error], [], []), body[0])]
        return function

    def visit(self, node: ast.AST) -> Any:
        if not isinstance(node, ast.stmt | ast.expr):
            return super().visit(node)
        self._line = getattr(node, "lineno", self._line)
        if isinstance(node, ast.expr):
            with self._holding():
                return ast.copy_location(super().visit(node), node)
        statements = [self._mark_statement(Operation.OTHER)]
        outer_preamble, self._preamble = self._preamble, statements
        with self._holding():
            result = super().visit(node)
        self._preamble = outer_preamble
        statements += result if isinstance(result, list) else [result]
        if isinstance(node, _LEAVING_SLOTS) and not _only_binds_names(node):
            statements += self._emptying()
        return [ast.fix_missing_locations(ast.copy_location(each, node)) for each in statements]

    def generic_visit(self, node: ast.AST) -> Any:
        if isinstance(node, _OPERATIONS):
            return self._operation(node, Operation.OTHER)
        if isinstance(node, comprehensions.Comprehension):
            return self._comprehension(node)
        if isinstance(node, _HOLDING_NOTHING):
            return super().generic_visit(node)
        return self._left_alone(node)

    def _left_alone(self, node: ast.AST) -> Any:
        if isinstance(node, ast.stmt):
            return [self._mark_statement(Operation.UNKNOWN), node]
        if isinstance(node, ast.expr):
            return _last(self._mark(Operation.UNKNOWN), node)
        return node

    def _block(self, statements: list[ast.stmt]) -> list[ast.stmt]:
        return [new for old in statements for new in self.visit(old)]

    # Slots and sites

    @contextmanager
    def _holding(self) -> Iterator[None]:
        """Free, at the end of the block, the slots that were taken in it."""
        before = len(self._held)
        yield
        del self._held[before:]

    def _hold(self, node: ast.expr, kind: str = "expression", **facts: Any) -> ast.expr:
        """Rewrite an expression so that it also copies its value to the next free slot."""
        label = f"{kind} at line {getattr(node, 'lineno', self._line)}"
        copy_of = node.id if isinstance(node, ast.Name) else None
        value = self.visit(node)
        slot = Slot(f"@{len(self._held)}", label, copy_of, **facts)
        self._held.append(slot)
        self._most_held = max(self._most_held, len(self._held))
        return ast.copy_location(ast.NamedExpr(ast.Name(slot.name, ast.Store()), value), node)

    def _emptying(self) -> list[ast.stmt]:
        """Return a statement that empties the free slots, if there are any."""
        free = range(len(self._held), self._most_held)
        names: list[ast.expr] = [ast.Name(f"@{each}", ast.Store()) for each in free]
        return [ast.Assign(names, ast.Constant(None))] if names else []

    def _mark(self, operation: Operation, operands: int = 0, **facts: Any) -> ast.expr:
        """Return an expression that notes a new site. The last slots in use are its operands."""
        waiting = len(self._held) - operands
        site = Site(operation, tuple(self._held[:waiting]), tuple(self._held[waiting:]), **facts)
        number = ast.Constant(len(self._sites))
        self._sites.append(site)
        noted = ast.Subscript(load(SITES), number, ast.Load())
        return ast.NamedExpr(ast.Name(SITE, ast.Store()), noted)

    def _mark_statement(self, operation: Operation, operands: int = 0, **facts: Any) -> ast.stmt:
        return ast.Expr(self._mark(operation, operands, **facts))

    # Expressions

    def _operation(self, node: Any, operation: Operation, subject: ast.expr | None = None) -> Any:
        """Hold each operand in turn, and note the site after the last."""
        asked = _names(node)
        replacements = {each: self._hold(each) for each in _operands(node)}
        operands = self._held[len(self._held) - len(replacements) :]
        slots = dict(zip(replacements, operands, strict=True))
        mark = self._mark(operation, len(slots), subject=slots.get(subject), asked=asked)  # type: ignore[arg-type]
        if not replacements:
            return _last(mark, node) if isinstance(node, ast.Yield | ast.Call) else node
        last = next(reversed(replacements))
        replacements[last] = _first(replacements[last], mark)
        node = _Substitution(replacements).visit(node)
        is_value = isinstance(node, ast.expr) and not isinstance(node, ast.Slice)
        is_target = isinstance(getattr(node, "ctx", None), ast.Store | ast.Del)
        return _first(node, *map(_emptied, operands)) if is_value and not is_target else node

    def visit_Call(self, node: ast.Call) -> ast.expr:
        marked: ast.expr = self._operation(node, Operation.CALL, node.func)
        node.func = ast.copy_location(call(FOLLOW, node.func), node.func)
        return marked

    def visit_Subscript(self, node: ast.Subscript) -> Any:
        return self._operation(node, Operation.SUBSCRIPT)

    def visit_Compare(self, node: ast.Compare) -> Any:
        if isinstance(node.ops[-1], ast.In | ast.NotIn):
            return self._operation(node, Operation.STEP, node.comparators[-1])
        return self._operation(node, Operation.OTHER)

    def visit_Tuple(self, node: ast.Tuple | ast.List) -> Any:
        if isinstance(node.ctx, ast.Load):
            return self._operation(node, Operation.OTHER)
        return super().generic_visit(node)

    visit_List = visit_Tuple

    def visit_Set(self, node: ast.Set) -> Any:
        if any(isinstance(each, ast.Starred) for each in node.elts):  # it hashes each as it comes
            return self._left_alone(node)
        return self._operation(node, Operation.OTHER)

    def visit_YieldFrom(self, node: ast.YieldFrom) -> ast.expr:
        iterator = self._hold(call(ITER, node.value), "loop")
        node.value = _first(iterator, self._mark(Operation.STEP, subject=self._held[-1]))
        return _first(node, _emptied(self._held[-1]))

    def _comprehension(self, node: comprehensions.Comprehension) -> Any:
        if not comprehensions.can_be_written_out(node):
            return self._left_alone(node)
        helper = comprehensions.as_helper(node, self._global_names)
        name = f"@helper{len(self._sites)}"
        self._preamble.append(_Rewriter(self._global_names, self._sites).rewrite(helper))
        self._preamble.append(assign(name, load(helper.name)))
        return self.visit(call(name, call(ITER, node.generators[0].iter)))

    # Statements

    def visit_FunctionDef(self, node: ast.FunctionDef) -> Any:
        return self._operation(node, Operation.OTHER)

    def visit_For(self, node: ast.For) -> list[ast.stmt]:
        if not isinstance(node.target, ast.Name):
            taking = ast.Assign([node.target], load(_ITEM)), assign(_ITEM, ast.Constant(None))
            node.body[:0] = (ast.copy_location(each, node) for each in taking)
            node.target = ast.Name(_ITEM, ast.Store())
        with self._holding():
            items = ast.copy_location(call(ITER, node.iter), node.iter)
            counter = node.target.id if _callee(node.iter) == "range" else None
            iterator = self._hold(items, "loop", counter=counter, made_from=_made_from(node.iter))
            slot = self._held[-1]
            step = self._mark(Operation.STEP, subject=slot)
            node.iter = _first(iterator, step)
            # However the body ends, the next step is noted.
            node.body = [ast.Try(self._block(node.body), [], [], [ast.Expr(step)])]
        node.orelse = self._block(node.orelse)
        return [node, ast.Expr(_emptied(slot))]

    def visit_Assign(self, node: ast.Assign) -> ast.stmt:
        if _only_binds_names(node):
            node.value = self.visit(node.value)
            return node
        patterns = [each for target in node.targets for each in _patterns(target)]
        if not patterns:
            value = self._hold(node.value)
            mark = self._mark(Operation.OTHER)
        elif patterns == node.targets[:1] == node.targets:
            value = self._hold(call(UNPACKED, node.value))
            mark = self._mark(Operation.STEP, subject=self._held[-1])
        else:
            value = self._hold(node.value)
            mark = self._mark(Operation.UNKNOWN)
        node.value = _first(value, mark)
        node.targets = [self.visit(target) for target in node.targets]
        return node

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.stmt:
        if node.value is None:
            return node
        return self.visit_Assign(ast.Assign([node.target], node.value))

    def visit_AugAssign(self, node: ast.AugAssign) -> list[ast.stmt]:
        """Write `a[i] += x` out, so that `a`, `i` and the old `a[i]` are held while x is read."""
        statements: list[ast.stmt] = []
        replacements: dict[ast.expr, ast.expr] = {}
        for operand in _operands(node.target):
            statements.append(ast.Expr(self._hold(operand)))
            replacements[operand] = load(self._held[-1].name)
        target = _Substitution(replacements).visit(node.target)
        old_value = copy.copy(target)
        old_value.ctx = ast.Load()
        statements.append(ast.Expr(self._hold(old_value)))
        result = self._held[-1]
        value = _first(self._hold(node.value), self._mark(Operation.STEP, 2, subject=result))
        statements.append(ast.AugAssign(ast.Name(result.name, ast.Store()), node.op, value))
        return [*statements, ast.Assign([target], load(result.name))]

    def visit_Return(self, node: ast.Return) -> ast.stmt:
        if node.value is None:
            return node
        is_call = isinstance(node.value, ast.Call | ast.ListComp)
        node.value = self.visit(node.value)
        if is_call:
            self._sites[-1].is_returned = True
        if self._has_finally:
            node.value = ast.NamedExpr(ast.Name(_RETURNED, ast.Store()), node.value)
        return node

    def visit_Try(self, node: ast.Try | ast.TryStar) -> ast.stmt:
        """Hold the value that is being returned while a `finally` runs."""
        final, node.finalbody = node.finalbody, []
        outer = self._has_finally
        self._has_finally = outer or bool(final)
        super().generic_visit(node)
        self._has_finally = outer
        for handler in node.handlers:  # an error may have cut an operation short
            handler.body[:0] = self._emptying()
        emptying = self._emptying() if final else []
        self._held.append(Slot(_RETURNED, f"result at line {node.lineno}"))
        node.finalbody = [*emptying, *self._block(final)]
        return node

    visit_TryStar = visit_Try

    def visit_With(self, node: ast.With) -> ast.stmt:
        for item in node.items:
            item.context_expr = _first(self._hold(item.context_expr), self._mark(Operation.OTHER))
        node.body = [*self._block(node.body), self._mark_statement(Operation.OTHER)]
        return node

    def visit_Match(self, node: ast.Match) -> ast.stmt:
        node.subject = _first(self._hold(node.subject), self._mark(Operation.UNKNOWN))
        node.cases = [self.visit(case) for case in node.cases]
        return node


class _Substitution(ast.NodeTransformer):
    def __init__(self, replacements: Mapping[ast.expr, ast.expr]) -> None:
        self._replacements: Mapping[Any, ast.expr] = replacements

    def visit(self, node: ast.AST) -> Any:
        return self._replacements.get(node) or self.generic_visit(node)


def _first(value: ast.expr, *others: ast.expr) -> ast.expr:
    """Return an expression that evaluates `value` and then the `others`, and gives the value."""
    return ast.Subscript(ast.Tuple([value, *others], ast.Load()), ast.Constant(0), ast.Load())


def _emptied(slot: Slot) -> ast.expr:
    return ast.NamedExpr(ast.Name(slot.name, ast.Store()), ast.Constant(None))


def _last(mark: ast.expr, value: ast.expr) -> ast.expr:
    """Return an expression that evaluates `mark` and then `value`, and gives the value."""
    return ast.Subscript(ast.Tuple([mark, value], ast.Load()), ast.Constant(1), ast.Load())


def _operands(node: ast.AST) -> Iterator[ast.expr]:
    """Yield the operands that may hold something, in the order in which Python evaluates them."""
    children: list[Any] = list(ast.iter_child_nodes(node))
    if isinstance(node, ast.Dict):
        children = [each for pair in zip(node.keys, node.values, strict=True) for each in pair]
    elif isinstance(node, ast.FunctionDef | ast.Lambda):
        decorators = getattr(node, "decorator_list", [])
        children = [*decorators, *node.args.defaults, *node.args.kw_defaults]
    for child in children:
        if isinstance(child, ast.Starred):
            child.value = call(SPREAD, child.value)
        if isinstance(child, ast.Starred | ast.keyword | ast.FormattedValue):
            yield from _operands(child)
        elif isinstance(child, ast.expr) and not _is_fixed(child):
            yield child


def _is_fixed(node: ast.AST) -> bool:
    """Say whether an expression is a literal, or a name that the rewriting itself has made."""
    if isinstance(node, ast.Name):
        return node.id.startswith("@")
    if isinstance(node, ast.UnaryOp | ast.BinOp | ast.Tuple | ast.Slice):
        children = ast.iter_child_nodes(node)
        return all(_is_fixed(each) for each in children if isinstance(each, ast.expr))
    return isinstance(node, ast.Constant)


def _only_binds_names(node: ast.stmt) -> bool:
    return isinstance(node, ast.Assign) and all(isinstance(each, ast.Name) for each in node.targets)


def _names(node: ast.AST) -> frozenset[str]:
    return frozenset(each.id for each in ast.walk(node) if isinstance(each, ast.Name))


def _patterns(target: ast.expr) -> Iterator[ast.expr]:
    """Yield the parts of an assignment's target that unpack a value."""
    if isinstance(target, ast.Starred):
        yield from _patterns(target.value)
    elif isinstance(target, ast.Tuple | ast.List):
        yield target
        for each in target.elts:
            yield from _patterns(each)


def _callee(node: ast.expr) -> str | None:
    """Return the name that an expression calls, if it is such a call."""
    return node.func.id if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) else None


def _made_from(items: ast.expr) -> frozenset[str] | None:
    """Return the variables that settle a loop's range, or None if anything else does."""
    for node in ast.walk(items):
        is_other_call = isinstance(node, ast.Call) and _callee(node) not in _RANGE_MAKERS
        if is_other_call or isinstance(node, ast.Subscript):
            return None
    return _names(items) - _RANGE_MAKERS
