"""Cutting a file into Dynare's statements and blocks, and the lines of MATLAB between them."""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, field

from growthlab.solvers.models.equations.reading.text import LITERAL, Span, Text


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


DECLARATIONS = _words(
    """var varexo varexo_det parameters predetermined_variables model_local_variable trend_var
    log_trend_var change_type"""
)
BLOCKS = _words(
    """model steady_state_model initval endval histval shocks mshocks occbin_constraints
    homotopy_setup estimated_params estimated_params_init estimated_params_bounds
    estimated_params_remove observation_trends deterministic_trends optim_weights osr_params_bounds
    conditional_forecast_paths svar_identification moment_calibration irf_calibration shock_groups
    init2shocks filter_initial_state matched_moments matched_irfs matched_irfs_weights epilogue
    ramsey_constraints generate_irfs heteroskedastic_shocks pac_target_info model_replace"""
)
SOLVING = _words(
    """stoch_simul simul perfect_foresight_solver extended_path occbin_solver estimation osr
    perfect_foresight_with_expectation_errors_solver identification dynare_sensitivity sensitivity
    method_of_moments calib_smoother ramsey_policy discretionary_policy"""
)
_COMMANDS = _words(
    """steady check resid model_info model_diagnostics varobs varexobs periods dsample rplot
    perfect_foresight_setup perfect_foresight_with_expectation_errors_setup occbin_setup
    occbin_graph occbin_write_regimes forecast conditional_forecast plot_conditional_forecast
    shock_decomposition realtime_shock_decomposition plot_shock_decomposition
    initial_condition_decomposition squeeze_shock_decomposition planner_objective ramsey_model
    evaluate_planner_objective osr_params external_function model_options model_remove var_remove
    write_latex_dynamic_model write_latex_static_model write_latex_original_model
    write_latex_steady_state_model load_params_and_steady_state save_params_and_steady_state
    initval_file histval_file smoother2histval dynatype dynasave model_comparison bvar_density
    bvar_forecast sbvar unit_root_vars set_time prior_function posterior_function var_model
    trend_component_model var_expectation_model pac_model compilation_setup markov_switching svar"""
)
KEYWORDS = DECLARATIONS | BLOCKS | SOLVING | _COMMANDS
_START = re.compile(r"[\s;\u200b\ufeff]*+([A-Za-z_]\w*)?(\s*=(?!=))?")
_TO_SEMICOLON = re.compile(rf"(?:[^;'\"$]++|{LITERAL}|[^;])*+")
_LINE = re.compile(r"(?:[^\n.]++|\.\.\.[^\n]*\n?|\.)*+")
_BRACKETS = re.compile(rf"{LITERAL}|[()]")
_VERBATIM_END = re.compile(r"^[ \t]*end[ \t]*;", re.MULTILINE)
_BARE_COMMAND = re.compile(r"(\w+)\s*(?:\(.*\))?\s*", re.DOTALL)


@dataclass(frozen=True)
class Statement:
    """`keyword` is in lower case; it is "=" for an assignment, and "matlab" for a line of that.

    `options` is what its brackets hold, `rest` what follows them, and `body` a block's statements.
    """

    keyword: str
    whole: Span
    options: Span
    rest: Span
    body: list[Span] = field(default_factory=list)


def statements(text: Text, declared: Container[str]) -> Iterator[Statement]:
    """As in Dynare, a line is MATLAB unless it starts with a keyword or a `declared` name."""
    code, at = text.code, 0
    while (match := _START.match(code, at)) and (start := _start_of(match)) < len(code):
        word = match[1] or ""
        keyword = word.lower()
        if word in declared and match[2]:
            whole = _to_semicolon(text, start)
            yield Statement("=", whole, whole.part(0, len(word)), whole.part(match.end() - start))
            at = whole.end + 1
        elif keyword == "verbatim" and (end := _VERBATIM_END.search(code, start)):
            at = _to_semicolon(text, start).end + 1
            while at < end.start():
                yield (line := _matlab(text, at))
                at = line.whole.end + 1
            at = end.end()
        elif keyword in KEYWORDS and not match[2] and code[match.end() :][:1] != ".":
            statement = _command(keyword, _to_semicolon(text, start))
            at = _read_body(statement, declared) if keyword in BLOCKS else statement.whole.end + 1
            yield statement
        else:
            yield (line := _matlab(text, start))
            at = line.whole.end + 1


def _start_of(match: re.Match[str]) -> int:
    return match.start(1) if match[1] else match.start(2) if match[2] else match.end()


def _end(pattern: re.Pattern[str], code: str, start: int) -> int:
    match = pattern.match(code, start)
    return match.end() if match else start


def _matlab(text: Text, start: int) -> Statement:
    line = Span(text, start, _end(_LINE, text.code, start))
    return Statement("matlab", line, line, line)


def _to_semicolon(text: Text, start: int) -> Span:
    span = Span(text, start, _end(_TO_SEMICOLON, text.code, start))
    if span.end == len(text.code):
        first_line = span.code.split("\n")[0].rstrip()
        raise span.error("This statement never ends.", "Add a semicolon.", len(first_line))
    return span


def _command(keyword: str, whole: Span) -> Statement:
    rest = whole.part(len(keyword))
    options, depth = rest.part(0, 0), 0
    if rest.code.lstrip().startswith("("):
        opening = rest.code.index("(")
        for mark in _BRACKETS.finditer(rest.code):
            depth += (mark[0] == "(") - (mark[0] == ")")
            if depth == 0:
                options, rest = rest.part(opening + 1, mark.start()), rest.part(mark.end())
                break
        else:
            raise rest.error("This bracket is never closed.", "Add a ).", opening)
    if (keyword in BLOCKS or keyword in ("steady", "check")) and rest.code.strip():
        raise rest.error(f"A semicolon is missing after {keyword}.", "Add one.", 0)
    return Statement(keyword, whole, options, rest)


def _read_body(block: Statement, declared: Container[str]) -> int:
    """Fill in the block's statements. The result is the position after its `end;`."""
    text, at = block.whole.text, block.whole.end + 1
    while (match := _START.match(text.code, at)) and (start := _start_of(match)) < len(text.code):
        word = match[1] or ""
        if word.lower() == "end":
            if not text.code[match.end(1) :].lstrip().startswith(";"):
                raise text.place(match.end(1)).error(
                    "A semicolon is missing after end.", "Add one."
                )
            return text.code.index(";", start) + 1
        line = _to_semicolon(text, start)
        opens = word.lower() in BLOCKS | SOLVING | {"steady", "check"} and word not in declared
        if opens and _BARE_COMMAND.fullmatch(line.code):
            fix = f"Close the {block.keyword} block of line {block.whole.place.line} with end;"
            raise line.error(f"{word} cannot stand inside a block.", fix)
        if last := re.search(r"(?<=\S)(\s*\n\s*)end\s*$", line.code[-200:]):
            offset = len(line.code) - len(last[0])
            raise line.error("A semicolon seems to be missing here.", "Add one.", offset)
        block.body.append(line)
        at = line.end + 1
    raise block.whole.error(f"This {block.keyword} block is never closed.", "End it with end;")
