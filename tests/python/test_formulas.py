"""Objectives and constraints that are formulas."""
import math
import re
from pathlib import Path

import pytest
from support import cli, lines_of, records, run, summary, worker

BOX = '[variables]\nw = { min = 1, max = 5 }\n"h 2" = { min = 1, max = 20 }\nbolt = { choices = [6, 8.5] }\n'
BOX += 'metal = { choices = ["cu", "cast iron"] }\n'


def problem(constraints="", objectives='a = { minimize = "w * `h 2`" }\nb = { maximize = "w + `h 2` + bolt" }'):
    Path("p.toml").write_text(f"{BOX}[objectives]\n{objectives}\n[constraints]\n{constraints}\n")
    return "p.toml"


def numbers(path="run/evaluations.csv"):
    text = ("status", "message", "origin", "metal")
    return [{name: float(cell) for name, cell in row.items() if name not in text} for row in records(path)]


def test_a_problem_that_is_all_formulas_needs_no_command():
    functions = "sqrt cbrt exp log log10 log2 sin cos tan asin acos atan sinh cosh tanh floor ceil".split()
    formulas = [f"{name}(w / 6)" for name in functions] + ["-w ** 2 ** -1 / bolt / 2 - 1 - pi * e", "atan2(w, -bolt)"]
    formulas += ["max(w, 2, bolt - 3) + min(w, 2) * abs(-w) + hypot(w, 1, 2) + pow(w, 1.5) + round(w) + a"]
    run(problem("\n".join(f'c{i} = {{ formula = "{text}" }}' for i, text in enumerate(formulas))))
    for row in numbers():
        assert row["a"] == row["w"] * row["h 2"]
        expected = [eval(text, vars(math) | row) for text in formulas]
        assert [row[f"c{i}"] for i in range(len(formulas))] == pytest.approx(expected, rel=1e-14)


def test_linear_constraints_are_recognised_and_searched_within():
    constraints = (
        'half = { formula = "(w - 1) / 2" }\nsum = { formula = "3 * half + 0.1 * `h 2` * sqrt(4)", equals = 4.3 }'
    )
    run(problem(constraints + '\nroom = { formula = "-(`h 2` / 3 - w)", min = 0.1 }'), evals=400)
    assert summary("run")["rejected"] == 0 and len(summary("run")["linear"]) == 2
    assert all(row["sum"] == pytest.approx(4.3, abs=1e-10) and row["room"] > 0.1 - 1e-10 for row in numbers())
    assert min(row["room"] for row in numbers("run/front.csv")) == pytest.approx(0.1, abs=1e-3)


def test_the_solver_never_sees_a_point_that_breaks_a_formula_of_variables():
    path = Path(worker("print(x, file=open(home + '/calls', 'a'))"))
    path.write_text(
        path.read_text() + 'sum = { minimize = "f + g" }\n[constraints]\nc = { formula = "sqrt(x)", max = 1 }'
    )
    run(path, evals=100)
    assert len(lines_of("calls")) == 100 and all(0 <= float(x) <= 1 for x in lines_of("calls"))
    assert summary("run")["rejected"] > 0 and all(row["sum"] == row["f"] + row["g"] for row in numbers())


def test_outputs_name_the_words_of_an_answer_and_a_formula_may_take_ones_name():
    path = Path(worker())
    path.write_text(path.read_text().replace('f = "minimize"', 'f = { maximize = "-f" }') + "[outputs]\nf = {}\ng = {}")
    run(path)
    assert all(row["output_f"] == -row["f"] == row["x"] ** 2 for row in numbers())
    cli("resume", "run", "--evals", 50)


def test_constraints_that_nothing_meets_end_the_run():
    assert "no point satisfies" in run(problem('c = { formula = "2 * w", max = 1 }'), code=2).stderr
    assert "No point met the limit on 'c'" in run(problem('c = { formula = "w * w", max = 0.5 }'), code=3).stderr


@pytest.mark.parametrize(
    "formula, words",
    [
        ("w * bolts", "character 5, .*did you mean 'bolt'\\?\n    w \\* bolts\n        \\^"),
        ("2 w", "character 3, expected an operator"),
        ("(w + 1", "character 7, it ends where '\\)'"),
        ("w <= 3", "a limit goes in min"),
        ("sqr(w)", "did you mean 'sqrt'"),
        ("log(w, 2)", "takes 1 value, but has 2"),
        ("1 + metal", "character 5, the choices of 'metal' are not all numbers"),
        ("__import__('os')", "no function '__import__'"),
        ("c + 1", "need their own values"),
        ("(" * 50_000, "nested"),
        ("", "it ends"),
    ],
    ids=lambda text: text[:12],
)
def test_a_mistake_is_refused_with_its_line_and_place(formula, words):
    message = run(problem(f'c = {{ formula = "{formula}" }}'), code=2).stderr
    assert "p.toml, line 10:" in message and re.search(words, message)
