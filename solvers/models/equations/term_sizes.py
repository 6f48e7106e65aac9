"""The size of an equation's terms, against which its residual is free of units.

It is half the sum of the terms' absolute values once products are multiplied out, so it is the
size of either side of a = b, and stays in proportion however the equation is scaled or arranged.
A logarithm has size 1, since a gap in logs is already relative.
"""

from collections.abc import Mapping, Sequence

from growthlab.solvers.numerics.symbolic.expressions import ONE, Expr, Key, apply, symbol, walk


def sizes_of(residuals: Sequence[Expr], floors: Mapping[Key, Key]) -> list[Expr]:
    """`floors` has the symbols that vary, each with another that holds its least size."""
    sizes: dict[Expr, Expr] = {}  # of the nodes that vary

    def size(node: Expr) -> Expr:
        return sizes.get(node) or apply("abs", node)

    for node in walk(residuals):
        if node.op == "symbol" and node.value in floors:
            sizes[node] = apply("max", size(node), symbol(*floors[node.value]))
        elif any(arg in sizes for arg in node.args):
            op, a, b = node.op, node.args[0], node.args[-1]
            if op in ("+", "-"):
                sizes[node] = size(a) + size(b)
            elif op == "choose":
                sizes[node] = apply("max", size(node.args[1]), size(b))
            elif op in ("*", "/"):
                sizes[node] = size(a) * size(b) if op == "*" else size(a) / apply("abs", b)
            else:
                sizes[node] = size(a) if op == "neg" else ONE if op == "log" else size(node)
    return [size(residual) / 2 for residual in residuals]
