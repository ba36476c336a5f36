"""Python's own syntax tree, put into the tree that all three languages share."""

import ast
import re
import warnings
from collections.abc import Iterable, Iterator

from ..language import words
from ..syntax import (
    SEVERAL,
    STARRED,
    Argument,
    Assign,
    Block,
    Call,
    Conditional,
    Function,
    Index,
    Literal,
    Loop,
    Name,
    Node,
    Return,
    Statement,
    Unparsed,
    positional,
)

_SIGNS = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.Pow: "^",
    ast.MatMult: "@",
    ast.UAdd: "+",
    ast.USub: "-",
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
}
_BRACKETS = {ast.List: "[,]", ast.Tuple: SEVERAL}
# These offer NumPy's functions under the same names.
_LIKE_NUMPY = re.compile(r"^(?:scipy|pylab|matplotlib\.pylab)(?=\.|$)")
_OF_A_NOTEBOOK = re.compile(r"(?m)^([ \t]*)(?:[%!](?!run|load)[A-Za-z%].*|print [^(\n].*)$")
# After `from numpy import *`, or in a pasted piece, these are NumPy's.
_STARRED = words(
    "array asarray matrix mat zeros ones eye identity diag fill_diagonal exp log sqrt dot linalg "
    "arange transpose vstack hstack eig eigvals pi nan"
)
_MOST_TRIES = 20


def parse(text: str) -> Iterator[Statement]:
    """The bodies of `if __name__ == "__main__":` and of a `main` that is called are top level."""
    module, fault = _longest_start(text)
    converter = _Converter(module)
    for statement in _top_level(module.body, {}):
        try:
            yield converter.statement(statement)
        except RecursionError:
            yield Unparsed(statement.lineno, "is nested too deeply")
            return
    yield from fault


def _longest_start(text: str) -> tuple[ast.Module, list[Unparsed]]:
    """The statements before the first fault. A notebook's magic lines and Python 2's prints are
    passed over."""
    faults: list[Unparsed] = []
    for attempt in range(_MOST_TRIES):
        try:
            with warnings.catch_warnings(action="ignore"):
                return ast.parse(text), faults[:1]
        except SyntaxError as error:
            line = error.lineno or 1
            if not attempt:
                text = _OF_A_NOTEBOOK.sub(r"\1pass", text)
                continue
            faults.append(Unparsed(line, f"is not valid Python ({error.msg})"))
            lines = text.split("\n")[:line]
            starts = (k for k, one in enumerate(lines) if re.match(r"[^\s#)\]}]", one))
            text = "\n".join(lines[: max(starts, default=0)])
        except (ValueError, RecursionError, MemoryError):
            faults.append(Unparsed(1, "starts a script that is nested too deeply, or is no text"))
            break
    return ast.parse(""), faults[:1]


def _top_level(body: Iterable[ast.stmt], mains: dict[str, ast.FunctionDef]) -> Iterator[ast.stmt]:
    for statement in body:
        match statement:
            case ast.FunctionDef(name="main", decorator_list=[]) if not statement.args.args:
                mains["main"] = statement
                yield statement
            case ast.If(test=ast.Compare(left=ast.Name(id="__name__"), ops=[ast.Eq()]) as test) if (
                ast.unparse(test.comparators[0]) == "'__main__'"
            ):
                yield from _top_level(statement.body, mains)
            case ast.Expr() if mains and _calls_main(statement.value):
                yield from _top_level(mains.pop("main").body, mains)
                return
            case _:
                yield statement


def _calls_main(node: ast.expr) -> bool:
    match node:
        case ast.Call(func=ast.Name(id="main"), args=[], keywords=[]):
            return True
        case ast.Call(func=ast.Attribute(attr="exit") | ast.Name(id="exit"), args=[inner]):
            return _calls_main(inner)
    return False


class _Converter:
    """A library's function gets its full name, such as `numpy.zeros`, however it was imported."""

    def __init__(self, module: ast.Module) -> None:
        self.imported = {"np": "numpy", "numpy": "numpy"}
        self.assigned: set[str] = set()
        for node in ast.walk(module):
            if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
                self.assigned.add(node.id)
            elif isinstance(node, ast.FunctionDef | ast.ClassDef):
                self.assigned.add(node.name)

    def block(self, line: int, body: Iterable[ast.stmt]) -> Block:
        return Block(line, tuple(map(self.statement, body)))

    def statement(self, node: ast.stmt) -> Node:
        line = node.lineno
        match node:
            case ast.Expr(value=ast.Call() as call):
                return self._call(call, is_statement=True)
            case ast.Expr():
                return self.expression(node.value)
            case ast.Assign():
                result = self.expression(node.value)
                for target in reversed(node.targets):
                    result = Assign(line, self.expression(target), result)
                return result
            case ast.AnnAssign(value=ast.expr() as value):
                return Assign(line, self.expression(node.target), self.expression(value))
            case ast.AugAssign():
                target, change = self.expression(node.target), self.expression(node.value)
                value = Call(line, _sign(node.op), positional(target, change))
                return Assign(line, target, value, is_update=True)
            case ast.For(orelse=[]):
                variable, over = self.expression(node.target), self.expression(node.iter)
                return Loop(line, variable, over, self.block(line, node.body))
            case ast.FunctionDef() | ast.AsyncFunctionDef():
                return Assign(line, Name(line, node.name), self._function(node))
            case ast.ClassDef():
                return self._class(node)
            case ast.Return():
                return Return(line, self._optional(line, node.value))
            case ast.Import() | ast.ImportFrom():
                return self._import(node)
            case ast.Delete() if all(isinstance(one, ast.Name) for one in node.targets):
                return Call(line, "del", positional(*map(self.expression, node.targets)))
        is_loop = isinstance(node, ast.For | ast.While)
        what = "a block" if isinstance(node, ast.With) else "a loop" if is_loop else "a branch"
        return Conditional(line, what, tuple(self._parts(line, node)))

    def _parts(self, line: int, node: ast.AST) -> Iterator[Node]:
        """All that is inside a construct that is not followed. What it binds gets the rest."""
        targets, sources = [], []
        for child in ast.iter_child_nodes(node):
            if isinstance(getattr(child, "ctx", None), ast.Store | ast.Del):
                assert isinstance(child, ast.expr)
                targets.append(self.expression(child))
            elif isinstance(child, ast.expr):
                sources.append(self.expression(child))
        bound = getattr(node, "name", None)
        targets += [Name(line, bound)] if isinstance(bound, str) else []
        value = Call(line, "a construct", positional(*sources))
        inner = [child for child in ast.iter_child_nodes(node) if not isinstance(child, ast.expr)]
        for child in inner:
            yield from self._parts(line, child) if isinstance(child, ast.comprehension) else ()
        yield from [Assign(line, target, value) for target in targets] or sources
        for child in inner:
            if isinstance(child, ast.stmt):
                yield self.statement(child)
            elif not isinstance(child, ast.comprehension):
                yield from self._parts(line, child)

    def expression(self, node: ast.expr) -> Node:
        line = node.lineno
        match node:
            case ast.Constant(value=int() | float() | str() | None as value):
                return Literal(line, value)
            case ast.Name() | ast.Attribute() if name := self._of_a_library(node):
                return Name(line, name)
            case ast.Name():
                return Name(line, node.id)
            case ast.Attribute():
                return Call(line, f".{node.attr}", positional(self.expression(node.value)))
            case ast.Call():
                return self._call(node, is_statement=False)
            case ast.BinOp():
                return self._operation(line, _sign(node.op), node.left, node.right)
            case ast.UnaryOp():
                return self._operation(line, _sign(node.op), node.operand)
            case ast.Compare(ops=[sign]):
                return self._operation(line, _sign(sign), node.left, *node.comparators)
            case ast.List() | ast.Tuple():
                name = SEVERAL if isinstance(node.ctx, ast.Store) else _BRACKETS[type(node)]
                return self._operation(line, name, *node.elts)
            case ast.Dict() if all(node.keys):
                pairs = (one for pair in zip(node.keys, node.values, strict=True) for one in pair)
                return self._operation(line, "{:}", *filter(None, pairs))
            case ast.Subscript():
                index = positional(self.expression(node.slice))
                return Index(line, self.expression(node.value), "[", index)
            case ast.Slice():
                ends = (self._optional(line, one) for one in (node.lower, node.upper, node.step))
                return Call(line, ":", positional(*ends))
            case ast.Starred():
                return self._operation(line, STARRED, node.value)
            case ast.JoinedStr() | ast.FormattedValue():
                return Call(line, "print", positional(*self._parts(line, node)))
            case ast.NamedExpr():
                return Assign(line, self.expression(node.target), self.expression(node.value))
            case ast.Lambda():
                return self._function(node)
            case ast.ListComp() | ast.SetComp() | ast.DictComp() | ast.GeneratorExp():
                body = Block(line, tuple(self._parts(line, node)))
                return Call(line, "a comprehension", positional(Function(line, (), body)))
        return Conditional(line, "a branch", tuple(self._parts(line, node)))

    def _optional(self, line: int, node: ast.expr | None) -> Node:
        return Literal(line, None) if node is None else self.expression(node)

    def _operation(self, line: int, name: str, *operands: ast.expr) -> Node:
        return Call(line, name, positional(*map(self.expression, operands)))

    def _call(self, node: ast.Call, *, is_statement: bool) -> Node:
        arguments = [
            *positional(*map(self.expression, node.args)),
            *(Argument(one.arg or "**", self.expression(one.value)) for one in node.keywords),
        ]
        name = self._of_a_library(node.func)
        if not name and isinstance(node.func, ast.Name):
            name = node.func.id
        elif not name:
            is_method = isinstance(node.func, ast.Attribute)
            name = f".{getattr(node.func, 'attr', '')}" if is_method else "a computed function"
            owner = node.func.value if isinstance(node.func, ast.Attribute) else node.func
            arguments.insert(0, Argument("", self.expression(owner)))
        if name in ("exit", "quit", "sys.exit"):
            values = Block(node.lineno, tuple(one for _, one in arguments))
            return Return(node.lineno, values, is_exit=True)
        return Call(node.lineno, name, tuple(arguments), is_statement)

    def _of_a_library(self, node: ast.expr) -> str:
        if isinstance(node, ast.Attribute):
            owner = self._of_a_library(node.value)
            return _LIKE_NUMPY.sub("numpy", f"{owner}.{node.attr}") if owner else ""
        if not isinstance(node, ast.Name) or node.id in self.assigned:
            return ""
        return self.imported.get(node.id) or (f"numpy.{node.id}" if node.id in _STARRED else "")

    def _function(self, node: ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda) -> Function:
        line, signature = node.lineno, node.args
        declared = (one for one in ast.walk(node) if isinstance(one, ast.Global | ast.Nonlocal))
        names = [one.arg for one in (*signature.posonlyargs, *signature.args)]
        defaults = (
            Assign(line, Name(line, name), self.expression(default))
            for name, default in zip(reversed(names), reversed(signature.defaults), strict=False)
        )
        if isinstance(node.body, list):
            body = self.block(line, node.body)
        else:
            body = Return(line, self.expression(node.body))
        return Function(
            line,
            tuple(names),
            Block(line, (Conditional(line, "a branch", tuple(defaults)), body)),
            outer=frozenset(name for one in declared for name in one.names),
            gathering=tuple(one.arg for one in (signature.vararg, signature.kwarg) if one),
        )

    def _class(self, node: ast.ClassDef) -> Node:
        """Each method becomes a function whose name starts with a dot, and the class one that gives
        back whatever it was handed."""
        line, statements = node.lineno, []
        for one in node.body:
            if not isinstance(one, ast.FunctionDef):
                statements.append(Conditional(line, "a class", (self.statement(one),)))
            elif one.name != "__init__":
                statements.append(Assign(line, Name(line, f".{one.name}"), self._function(one)))
            else:
                method = self._function(one)
                body = Block(line, (method.body, Return(line, Name(line, "*"))))
                gathering = (*method.gathering, "*")
                maker = Function(
                    line, method.parameters[1:], body, method.outer, gathering=gathering
                )
                statements.append(Assign(line, Name(line, node.name), maker))
        return Block(line, tuple(statements))

    def _import(self, node: ast.Import | ast.ImportFrom) -> Node:
        """A name that is imported from a module replaces any variable of that name."""
        module = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
        line, names = node.lineno, []
        for alias in node.names:
            if alias.name == "*":
                is_known = re.match(r"(numpy|scipy|pylab|matplotlib|math)\b", module)
                return Block(line, ()) if is_known else Call(line, "import *")
            name = alias.asname or alias.name.partition(".")[0]
            self.imported[name] = _LIKE_NUMPY.sub(
                "numpy", module + (alias.name if alias.asname else name)
            )
            names.append(Name(line, name))
        return Call(line, "import", positional(*names))


def _sign(operator: ast.AST) -> str:
    return _SIGNS.get(type(operator), f"the operator {type(operator).__name__}")
