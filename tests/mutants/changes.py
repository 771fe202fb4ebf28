"""Makes the changes: each is one slip of a programmer's, in one line of a function."""

import ast
from collections import Counter
from copy import deepcopy
from pathlib import Path
from typing import NamedTuple

from gtpspec import reference

FOLDER = Path(reference.__file__).parent
SWAPS = {
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.Lt: ast.GtE,
    ast.LtE: ast.Gt,
    ast.Gt: ast.LtE,
    ast.GtE: ast.Lt,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
    ast.Is: ast.IsNot,
    ast.IsNot: ast.Is,
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
}


class Mutant(NamedTuple):
    module: str
    owner: str  # the class; empty for a plain function
    function: ast.FunctionDef  # as changed
    line: int
    name: str  # holds no line number, so that it outlives edits elsewhere


def _slips(node):
    """What a programmer might have written in its place."""
    if (
        (isinstance(node, ast.Expr) and isinstance(node.value, ast.Call))
        or isinstance(node, ast.Raise | ast.Delete | ast.AugAssign)
        or (isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Attribute | ast.Subscript))
    ):
        yield ast.Pass()
    elif isinstance(node, ast.BoolOp):
        for index in range(len(node.values)):
            rest = node.values[:index] + node.values[index + 1 :]
            yield rest[0] if len(rest) == 1 else ast.BoolOp(node.op, rest)
    elif isinstance(node, ast.IfExp):
        yield from (node.body, node.orelse)
    elif isinstance(node, ast.Compare) and len(node.ops) == 1 and type(node.ops[0]) in SWAPS:
        yield ast.Compare(node.left, [SWAPS[type(node.ops[0])]()], node.comparators)
    elif isinstance(node, ast.BinOp) and type(node.op) in SWAPS:
        yield ast.BinOp(node.left, SWAPS[type(node.op)](), node.right)
    elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not):
        yield node.operand
    elif isinstance(node, ast.Constant) and isinstance(node.value, bool):
        yield ast.Constant(not node.value)
    elif isinstance(node, ast.Constant) and isinstance(node.value, int):
        yield ast.Constant(node.value + 1)


class _Replacer(ast.NodeTransformer):
    def __init__(self, old, new):
        self.old, self.new = old, new

    def visit(self, node):
        return ast.copy_location(self.new, node) if node is self.old else self.generic_visit(node)


def _stands_in_for_none(node):
    """`x or 0` is there for the type checker, and its 0 never reaches the wire."""
    last = node.values[-1] if isinstance(node, ast.BoolOp) and isinstance(node.op, ast.Or) else None
    return isinstance(last, ast.Constant) and not last.value


def _body(function):
    return [node for statement in function.body for node in ast.walk(statement)]


def _of_function(module, owner, function):
    seen = Counter()
    stand_ins = [node.values[-1] for node in _body(function) if _stands_in_for_none(node)]
    for place, node in enumerate(_body(function)):
        slips = [node.values[-1]] if _stands_in_for_none(node) else [] if node in stand_ins else _slips(node)
        for slip in slips:
            changed = deepcopy(function)
            _Replacer(_body(changed)[place], slip).visit(changed)
            name = f"{module}.{function.name}: {ast.unparse(node)} -> {ast.unparse(slip)}"
            seen[name] += 1
            name += f" ({seen[name]})" if seen[name] > 1 else ""
            yield Mutant(module, owner, ast.fix_missing_locations(changed), node.lineno, name)


def mutants(module):
    for top in ast.parse((FOLDER / f"{module}.py").read_text()).body:
        owner, members = (top.name, top.body) if isinstance(top, ast.ClassDef) else ("", [top])
        for member in members:
            if isinstance(member, ast.FunctionDef) and member.name != "__init__":
                yield from _of_function(module, owner, member)


def install(mutant):
    """For good: the caller is a process of its own."""
    module = __import__(f"gtpspec.reference.{mutant.module}", fromlist=["_"])
    if not mutant.owner:
        scope = {}
        exec(compile(ast.Module([mutant.function], []), module.__file__, "exec"), vars(module), scope)
        getattr(module, mutant.function.name).__code__ = scope[mutant.function.name].__code__
        return
    # It is compiled inside a class so that super() works, and that class is then swapped for the real one.
    owner, scope = getattr(module, mutant.owner), {}
    shell = ast.fix_missing_locations(ast.ClassDef(mutant.owner, [], [], [mutant.function], []))
    exec(compile(ast.Module([shell], []), module.__file__, "exec"), vars(module), scope)
    member = vars(scope[mutant.owner])[mutant.function.name]
    for cell in getattr(member, "__closure__", None) or ():
        cell.cell_contents = owner
    setattr(owner, mutant.function.name, member)
