"""Goes through a file's statements, and keeps the model that its first solving command meets."""

import re

from growthlab.solvers.errors import InputError
from growthlab.solvers.models.equations.contents import Contents, Source
from growthlab.solvers.models.equations.reading import model_block, values
from growthlab.solvers.models.equations.reading.grammar import options
from growthlab.solvers.models.equations.reading.macros import Finder, expanded
from growthlab.solvers.models.equations.reading.matlab import Matlab
from growthlab.solvers.models.equations.reading.statements import (
    DECLARATIONS,
    SOLVING,
    Statement,
    statements,
)
from growthlab.solvers.models.equations.reading.text import Text
from growthlab.solvers.numerics.symbolic.expressions import symbols

_POLICY = "Optimal policy is out of scope. Write the planner's first-order conditions as equations."
_REFUSED = {
    **dict.fromkeys(
        ("model_replace", "model_remove", "var_remove"), "Edit the model block instead."
    ),
    "load_params_and_steady_state": "Put the values that it would load into the file.",
}
_DOUBTED = ("initval_file", "histval_file", "smoother2histval")
_VALUES = {
    **dict.fromkeys(("initval", "endval", "histval"), values.read_levels),
    **dict.fromkeys(("shocks", "mshocks"), values.read_shocks),
    "homotopy_setup": values.read_homotopy,
}


_RAMSEY = re.compile(r"^\s*(ramsey_model|ramsey_policy|discretionary_policy)\b", re.MULTILINE)


def read(source: Source, find: Finder | None = None) -> Contents:
    files = dict(source.files)
    lines, doubts = expanded(
        source, find or (lambda name, folders: files.get(name, files.get(_leaf(name))))
    )
    reader = _Reader(contents := Contents(source, doubts=doubts))
    text = Text(lines)
    if found := _RAMSEY.search(text.code):  # it changes the model wherever it stands
        raise text.place(found.start(1)).error(f"{found[1]} is not supported.", _POLICY)
    for statement in statements(text, contents.declared):
        reader.take(statement)
    reader.finish()
    _check_counts(contents)
    return contents


def _leaf(path: str) -> str:
    """A browser uploads files without their folders."""
    return re.split(r"[/\\]", path)[-1]


def steady_state_file(source: Source) -> str:
    """The name of the MATLAB file that Dynare would ask for the steady state."""
    return source.name.removesuffix(".mod").removesuffix(".dyn") + "_steadystate.m"


class _Reader:
    def __init__(self, contents: Contents) -> None:
        self.contents, self.matlab = contents, Matlab(contents)
        self._estimated: list[Statement] = []
        self._first_steady: int | None = None
        self._levels = "initval"

    def take(self, statement: Statement) -> None:
        contents, keyword = self.contents, statement.keyword
        if keyword in DECLARATIONS:
            model_block.declare(contents, statement)
        elif keyword == "model":
            model_block.read_model(contents, statement)
            contents.options |= dict.fromkeys(options(statement.options).keys() & {"linear"}, "")
        elif keyword == "occbin_constraints":
            model_block.read_switches(contents, statement)
        elif keyword == "steady_state_model":
            values.read_steady_block(contents, self.matlab, statement)
        elif contents.command:
            contents.skipped.append(("later", statement.whole.place))
        elif keyword in _REFUSED:
            raise statement.whole.error(f"{keyword} is not supported.", _REFUSED[keyword])
        else:
            self._before_solving(statement)

    def _before_solving(self, statement: Statement) -> None:
        contents, keyword, place = self.contents, statement.keyword, statement.whole.place
        if keyword == "=":
            self._assign(statement)
        elif keyword == "matlab":
            self.matlab.read(statement.whole)
        elif keyword in _VALUES:
            _VALUES[keyword](contents, self.matlab, statement)
            self._levels = keyword if keyword in ("initval", "endval") else self._levels
        elif keyword.startswith("estimated_params"):
            self._estimated.insert(
                0 if keyword.endswith("init") else len(self._estimated), statement
            )
        elif keyword == "steady":
            contents.settled[self._levels] = len(contents.script)
            contents.options |= dict.fromkeys(options(statement.options).keys() & {"nocheck"}, "")
            self._first_steady = self._first_steady or len(contents.script)
        elif keyword in SOLVING or keyword.endswith("_setup"):
            given = options(statement.options)
            contents.options |= {name: span.code.strip() for name, span in given.items()}
            if keyword in SOLVING:
                contents.command = keyword
                contents.reported = re.findall(r"\w+", statement.rest.code)
                self.matlab.check_solving(statement.whole)
        elif keyword == "periods":
            contents.options["periods"] = statement.rest.code.strip(" =")
        elif keyword in _DOUBTED:
            contents.doubts.append(f"{place}: {keyword} was skipped, and could change the start.")
        else:
            contents.skipped.append((keyword, place))

    def _assign(self, statement: Statement) -> None:
        name = statement.options.code
        if (kind := self.contents.declared[name].kind) != "parameter":
            fix = "An equation belongs in the model block, and a starting value in initval."
            raise statement.whole.error(f"{name} is a {kind}, not a parameter.", fix)
        self.matlab.assign(name, values.scalar(self.matlab, statement.rest), statement.whole)

    def finish(self) -> None:
        contents, script = self.contents, self.contents.script
        self.matlab.close()
        for block in self._estimated:
            if block.keyword in ("estimated_params", "estimated_params_init"):
                values.read_estimated(contents, self.matlab, block)
        if contents.command in ("estimation", "method_of_moments", "osr"):
            contents.doubts.append(
                f"{contents.command} was skipped: the parameters are the file's."
            )
        # `steady` runs the block, and later lines may read the parameters that it set.
        if contents.steady_block and (at := self._first_steady) is not None:
            later = symbols(*(step.value for step in script[at:] if step.value))
            if {name for name, _ in later} & {step.name for step in contents.steady_block}:
                script[at:at] = contents.steady_block
                added = len(contents.steady_block)
                contents.settled = {role: n + added for role, n in contents.settled.items()}
        self._read_steady_state_file()

    def _read_steady_state_file(self) -> None:
        """It cannot be run. The parameters that it sets are unknown, and the rest is solved for."""
        contents, name = self.contents, steady_state_file(self.contents.source)
        if (text := dict(contents.source.files).get(name)) is None or contents.steady_block:
            return
        code = re.sub(r"%[^\n]*", "", text)
        targets = " ".join(re.findall(r"(?:^|[;,])[ \t]*(\w+|\[[\w ,]*\])\s*=(?!=)", code, re.M))
        assigned = {*re.findall(r"\w+", targets), *re.findall(r"set_param_value\('(\w+)'", code)}
        if changed := [each for each in contents.names("parameter") if each in assigned]:
            raise InputError(
                f"{name} sets the parameters {', '.join(changed)}, and MATLAB files are not run. "
                "Move its formulas into a steady_state_model block, or give those parameters their "
                "values in the model file and rename the MATLAB file."
            )
        contents.doubts.append(f"{name} was not run; the steady state is solved for instead.")


def _check_counts(contents: Contents) -> None:
    variables = contents.names("variable")
    if not contents.equations:
        fix = model_block.misspelt_keyword(contents) or "Equations stand between model; and end;"
        raise InputError(f"{contents.source.name} has no model block. {fix}")
    used = {
        name
        for name, _ in symbols(
            *contents.locals.values(), *(x for e in contents.equations for x in (e.left, e.right))
        )
    }
    unused = [name for name in variables if name not in used]
    count = sum("static" not in e.tags and "bind" not in e.tags for e in contents.equations)
    if count != len(variables):
        fix = "Add an equation, or declare a variable as a shock or a parameter."
        if unused or count > len(variables):
            fix = "Remove an equation, or declare a parameter or a shock as a variable."
            fix = f"{', '.join(unused[:8])} appears in no equation." if unused else fix
        cause = f"The model has {count} equations for {len(variables)} variables."
        raise contents.equations[0].place.error(cause, fix)
    if unused:
        fix = "Is it misspelt in one, or is an equation there twice?"
        raise contents.declared[unused[0]].place.error(f"{unused[0]} appears in no equation.", fix)
