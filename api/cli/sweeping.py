"""`growthlab sweep`."""

import argparse
import itertools
import math
from pathlib import Path
from typing import Any

from growthlab.cli import arguments, console, printing
from growthlab.solvers.batch.sweep import MAX_CELLS, sweep
from growthlab.solvers.errors import InputError, whole_number
from growthlab.solvers.files.scenario import Scenario
from growthlab.solvers.files.settings import SETTINGS, typed_setting, with_texts
from growthlab.solvers.files.storage import write_atomically
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.text import known_name, parse_value, spell_value


def add_command(commands: Any) -> None:
    parser = commands.add_parser("sweep", help="run calibrations by methods by seeds, to CSV")
    arguments.add_model(parser, many=True)
    parser.add_argument("--methods", nargs="+", metavar="METHOD", help="such as egm vfi:points=500")
    parser.add_argument("--seeds", type=int, default=1, metavar="N", help="seeds 0 to N - 1")
    parser.add_argument(
        "--vary",
        nargs="+",
        action="append",
        default=[],
        metavar=("SETTING", "VALUE"),
        help="such as --vary gamma 1 2 5; repeat it for a grid; a shock's name varies its size",
    )
    parser.add_argument("--out", metavar="FILE", help="the CSV file (default: standard output)")
    parser.add_argument(
        "--checkpoint",
        metavar="FILE",
        help="keeps finished cells (default: beside --out, until done)",
    )
    arguments.add_workers(parser)
    parser.set_defaults(run=_run)


def _run(given: argparse.Namespace) -> int:
    from tqdm import tqdm

    from growthlab.figures.export.numbers import as_csv

    scenarios = arguments.scenarios(given)
    models = _models(scenarios, given.vary)
    methods = (
        given.methods or dict.fromkeys(m for s in scenarios for m in s.methods) or ["reference"]
    )
    seeds = range(whole_number("--seeds", given.seeds, 1, MAX_CELLS))
    checkpoint = given.checkpoint or (given.out and f"{given.out}.checkpoint")
    with arguments.executor(given) as executor, tqdm(unit="cell", delay=1) as bar:

        def progress(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        table = sweep(
            models, methods, seeds, executor=executor, checkpoint=checkpoint, progress=progress
        )
    text = as_csv([list(table.columns), *table.itertuples(index=False)])
    if given.out:
        write_atomically(given.out, text)
    else:
        console.print_csv(text)
    if failed := int((table["status"] == "failed").sum()):
        return printing.complain(f"{failed} of {len(table)} cells failed; their rows say why.", 1)
    if checkpoint and not given.checkpoint:
        Path(checkpoint).unlink()
    return 0


def _models(scenarios: list[Scenario], varied: list[list[str]]) -> dict[str, Model]:
    axes = {}
    for text, *values in varied:
        if not values:
            raise InputError(f"--vary {text} needs some values, as in --vary gamma 1 2 5.")
        if all(isinstance(each.model, EquationModel) for each in scenarios):
            axes[text] = [parse_value(text, value, float) for value in values]
        else:
            name = known_name("setting", text, SETTINGS)
            axes[name] = [typed_setting(name, value) for value in values]
    if len(scenarios) * math.prod(map(len, axes.values())) > MAX_CELLS:
        raise InputError(f"A sweep is limited to {MAX_CELLS:,} cells. Split it.")
    models: dict[str, Model] = {}
    for place, scenario in enumerate(scenarios, start=1):
        for point in itertools.product(*axes.values()):
            changes = dict(zip(axes, point, strict=True))
            words = [f"{name}={spell_value(value)}" for name, value in changes.items()]
            label = " ".join([scenario.label or scenario.preset, *words])
            texts = {name: spell_value(value) for name, value in changes.items()}
            shocks = getattr(scenario.model, "shocks", ())
            sizes = {name: texts.pop(name) for name in shocks if name in texts}
            model = with_texts(scenario.model, texts, sizes)
            models[label if models.get(label, model) == model else f"{label} ({place})"] = model
    return models
