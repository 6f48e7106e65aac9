"""The `growthlab` command."""

import argparse
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

import growthlab as gl
from growthlab.cli import arguments, console, file_report, printing, reproduce, sweeping
from growthlab.solvers.methods.choice import MethodChoice


def main(argv: Sequence[str] | None = None) -> int:
    with console.prepared():
        return _run(list(sys.argv[1:] if argv is None else argv))


def _run(argv: list[str]) -> int:
    try:
        if argv[:1] == ["serve"]:
            return _serve(argv[1:])
        given = _parser().parse_args(argv)
        return given.run(given)
    except gl.InputError as error:
        return printing.complain(str(error), 2)
    except (gl.SolveError, MemoryError) as error:
        return printing.complain(str(error) or "Out of memory. Use smaller settings.", 1)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        return printing.complain(
            f"Cannot write {error.filename or 'the output'}: {error.strerror}.", 1
        )
    except KeyboardInterrupt:
        return printing.complain(
            "Interrupted. Run the command again to resume what was saved.", 130
        )


def _parser() -> argparse.ArgumentParser:
    parser = arguments.Parser(prog="growthlab", description="Solve and compare growth models.")
    parser.add_argument("--version", action="version", version=gl.__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    commands.add_parser("serve", help="open the dashboard; takes the flags of `panel serve`")

    solve = commands.add_parser("solve", help="solve one model and print its policy and moments")
    arguments.add_model(solve)
    solve.add_argument(
        "--method",
        help=f"{', '.join(gl.methods())} (default: the file's own, or reference)",
    )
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
    reproduce.add_command(commands)
    sweeping.add_command(commands)
    return parser


def _serve(flags: list[str]) -> int:
    with suppress(KeyboardInterrupt):  # the usual way to stop a server
        from growthlab.cli.hosting import serve  # loads Panel

        serve(flags)
    return 0


def _solve(given: argparse.Namespace) -> int:
    scenario = arguments.scenario(given)
    model, named = scenario.model, given.method or next(iter(scenario.methods), None)
    is_file = isinstance(model, gl.EquationModel)
    choice = MethodChoice.of(named or (file_report.own_method(model) if is_file else "reference"))
    flags = arguments.method_options(given, choice.method)
    choice = MethodChoice.of((choice.name, choice.options | flags))
    if is_file:
        only_path = file_report.has_experiment(model) and not (named or flags)
        print(file_report.report(model, None if only_path else choice, given.json))
        return 0
    solution = gl.solve(model, choice.name, **choice.options)
    print(printing.as_json(solution) if given.json else printing.as_text(solution))
    return 0


def _compare(given: argparse.Namespace) -> int:
    scenario = arguments.scenario(given)
    table = gl.compare(scenario.model, given.methods or scenario.methods or None)
    if given.csv:
        console.print_csv(table.to_csv(lineterminator="\n"))  # printing adds the platform's "\r"
    else:
        print(printing.comparison(table))
    if len(failed := table.index[table["status"] == "failed"]):
        return printing.complain(f"No solution was found by {', '.join(failed)}.", 1)
    return 0
