"""The `growthlab` command."""

import argparse
import os
import subprocess
import sys
from collections.abc import Sequence
from importlib.util import find_spec

import growthlab as gl
from growthlab import arguments, printing
from growthlab.solvers.methods.choice import MethodChoice


def main(argv: Sequence[str] | None = None) -> int:
    argv = list(sys.argv[1:] if argv is None else argv)
    if argv[:1] == ["serve"]:
        return _serve(argv[1:])
    given = _parser().parse_args(argv)
    try:
        return given.run(given)
    except (gl.InputError, gl.SolveError) as error:
        print(f"growthlab: {error}", file=sys.stderr)
        return 2 if isinstance(error, gl.InputError) else 1


def _parser() -> argparse.ArgumentParser:
    parser = arguments.Parser(prog="growthlab", description="Solve and compare growth models.")
    parser.add_argument("--version", action="version", version=gl.__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    commands.add_parser("serve", help="open the dashboard; takes the flags of `panel serve`")

    solve = commands.add_parser("solve", help="solve one model and print its policy and moments")
    arguments.add_model(solve)
    solve.add_argument("--method", default="reference", help=", ".join(gl.methods()))
    solve.add_argument("--json", action="store_true", help="print JSON instead of tables")
    arguments.add_method_options(solve)
    solve.set_defaults(run=_solve)

    compare = commands.add_parser("compare", help="score several methods on one model")
    arguments.add_model(compare)
    compare.add_argument(
        "--methods", nargs="+", metavar="METHOD", help="such as egm perturbation:order=5"
    )
    compare.add_argument("--csv", action="store_true", help="print CSV instead of a table")
    compare.set_defaults(run=_compare)
    return parser


def _serve(flags: list[str]) -> int:
    app = find_spec("growthlab.components.app")
    assert app is not None
    assert app.origin is not None
    command = [sys.executable, "-m", "panel", "serve", app.origin, *flags]
    if os.name == "posix":
        os.execv(sys.executable, command)  # so that signals reach the server itself
    return subprocess.call(command)


def _solve(given: argparse.Namespace) -> int:
    choice = MethodChoice.of(given.method)
    options = choice.options | arguments.method_options(given, choice.method)
    solution = gl.solve(arguments.model(given), choice.name, **options)
    print(printing.as_json(solution) if given.json else printing.as_text(solution))
    return 0


def _compare(given: argparse.Namespace) -> int:
    table = gl.compare(arguments.model(given), given.methods)
    print(table.to_csv().rstrip() if given.csv else printing.comparison(table))
    return int((table["status"] == "failed").any())
