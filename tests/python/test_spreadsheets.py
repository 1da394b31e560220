"""Tables as spreadsheets and other optimisers write them."""
import json
import random
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import hpcmopso as mo
import openpyxl
import pytest
from support import BINARY, cli, problem_file, records, rows, run, script

DESIGNS = [["name", "cost", "mass"], ["Käfer", 1.234, 30], ['b,\n"c"', 2.25, 20], ["c", 3, 25], ["d", 4, 0.1 + 0.2]]


def filtered(content, *flags, code=0):
    Path("t.csv").write_text(content)
    done = cli("filter", "t.csv", *flags, code=code)
    return rows(done.stdout), done.stderr


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    book.save("t.xlsx")
    return "t.xlsx"


def test_a_sheet_of_notes_is_passed_over():
    done = cli("filter", workbook(Notes=[["See the next sheet"]], Runs=[["a", "b"], [1, 2], [2, 3]], More=[[0, 0]]))
    assert rows(done.stdout) == [["a", "b"], ["1", "2"]] and "reading the sheet 'Runs'" in done.stderr


def test_a_workbook_follows_the_rules_for_text():
    table = [["Trials of May"], [], *DESIGNS, ["Total", 10.484, 75.3]]
    done = cli("filter", workbook(Empty=[], Trials=table, Other=[["a", "b"], [1, 2]]))
    assert [row[:2] for row in rows(done.stdout)] == [
        ["name", "cost"],
        ["Käfer", "1.234"],
        ['b,\n"c"', "2.25"],
        ["d", "4"],
    ]
    assert all(
        words in done.stderr for words in ("sheet 'Trials', line 1: taken as a title", "line 8: left out", "Other")
    )
    assert (
        cli("filter", "t.xlsx", "--sheet", "other").stdout
        == cli("filter", "t.xlsx", "--sheet", 3).stdout
        == "a,b\n1,2\n"
    )
    assert "did you mean 'Trials'" in cli("filter", "t.xlsx", "--sheet", "Trails", code=2).stderr
    assert subprocess.check_output([BINARY, "filter", "-"], input=Path("t.xlsx").read_bytes()).decode() == done.stdout


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1+1", None, True, "n/a"])
def test_a_cell_of_a_workbook_that_holds_no_number_is_named(cell):
    message = cli("filter", workbook(S=[["cost", "mass"], [1, 2], [cell, 1], [3, 0]]), code=2).stderr
    assert "sheet 'S', line 3, column 1 (cost)" in message


def test_a_workbook_that_is_too_large_or_damaged_is_refused():
    sound = Path(workbook(S=DESIGNS)).read_bytes()
    with zipfile.ZipFile("t.xlsx", "a", zipfile.ZIP_DEFLATED, compresslevel=1) as book, book.open(
        "xl/big.xml", "w"
    ) as part:
        for _ in range(513):
            part.write(bytes(1 << 20))
    assert "limit of 512 MiB" in cli("filter", "t.xlsx", code=2).stderr
    book = openpyxl.Workbook()
    book.active["XFD1048576"] = 1
    book.save("t.xlsx")
    assert "rows times its columns" in cli("filter", "t.xlsx", code=2).stderr
    damage = random.Random(1)
    for _ in range(60):
        at = damage.randrange(4, len(sound))
        Path("t.xlsx").write_bytes(sound[:at] + damage.randbytes(3) + sound[at + damage.choice([3, 3, 9999]) :])
        done = subprocess.run([BINARY, "filter", "t.xlsx"], capture_output=True, timeout=60)
        assert done.returncode == 2 or (done.returncode == 0 and b"\nd,4," in done.stdout)


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#WERT!", "#NV", "#¡VALOR!", "#Н/Д", "#NAME?", "########"])
def test_an_error_value_that_starts_a_row_is_no_comment(error):
    content = f"mass,cost\n1,5\n{error},2\n# 0,0\n#0,0\n#NOTE this\n3,1\n"
    assert f"line 3, column 1 (mass): '{error}'" in filtered(content, code=2)[1]
    assert "left out 1 invalid" in filtered(content, "--skip-invalid")[1]


@pytest.mark.parametrize(
    "last",
    [
        "Total,,14.75,73.25",
        "Summe:,x,15,73",
        ",,14.75,73.25",
        "All,x,14.75,73.25",
        "Mean,,4.9,24.4",
        "min,x,2,13",
        "Total,,14.75,",
    ],
)
def test_a_row_that_sums_up_the_others_is_left_out_with_a_note(last):
    content = f"name,metal,cost,gain\na,cu,2,13\nb,fe,4.5,25\nc,cu,8.25,35.25\n{last}\n"
    kept, said = filtered(content, "--maximize", "gain")
    assert [row[0] for row in kept] == ["name", "a", "b", "c"] and "line 5: left out" in said


def test_designs_that_only_look_like_sums_stay():
    assert len(filtered("pool,a,b\nmean,1,1\nmax,2,2\nsum,3,3\nmax,3,3.001\n", "--maximize", "b")[0]) == 4
    assert len(filtered("name,a,b\nTom,1,1\nAnn,2,2\nMax,3.5,7\n", "--maximize", "b")[0]) == 4


def test_decimal_commas_become_points_in_every_column():
    content = 'name;width;code;cost;mass\n"a,b";1,5;007;12,5;3\nc;1.200,25;008;14;2,5\n'
    kept, _ = filtered(content, "--objectives", "cost,mass")
    assert kept[1:] == [["a,b", "1.5", "007", "12.5", "3"], ["c", "1200.25", "008", "14", "2.5"]]


@pytest.mark.parametrize("content", ["", "\n# nothing\n", "a,b\n"])
def test_a_table_with_no_rows_is_not_measured(content):
    Path("t.csv").write_text(content)
    Path("full.csv").write_text("a,b\n1,2\n")
    for words in (["measure", "t.csv"], ["measure", "full.csv", "--against", "t.csv"], ["pick", "t.csv"]):
        assert "t.csv" in cli(*words, code=2).stderr


def test_a_runs_tables_keep_their_meaning_in_its_folder_and_an_id_is_never_an_objective():
    answer = "print(*(['nan'] * 3 if x > 6 else [x * x, -((x - 2) ** 2), x]), flush=True)"
    path = Path(
        problem_file(
            [sys.executable, script(f"import sys\nfor x in map(float, sys.stdin):\n    {answer}")],
            tail="[constraints]\nc = { max = 1.5 }",
        )
    )
    path.write_text(path.read_text().replace('g = "minimize"', 'g = "maximize"'))
    run(path, evals=100)
    assert (
        cli("pick", "run/front.csv").stdout == cli("pick", "front.csv", cwd="run").stdout == cli("pick", "run").stdout
    )
    assert [row[0] for row in rows(cli("filter", "run/evaluations.csv").stdout)[1:]] == [
        row["id"] for row in records("run/front.csv")
    ]
    shutil.copy("run/front.csv", "sent.csv")
    assert "but the ids is taken as an objective: x (min), f" in cli("pick", "sent.csv").stderr
    assert len(filtered(",a,b\n0,2,2\n1,1,1\n")[0]) == 2


@pytest.mark.parametrize(
    "header",
    [
        "# Version=5\n# NumberOfVariables=2\n# NumberOfObjectives=2\n# NumberOfConstraints=0\n"
        "# Objective.1.Definition=Maximize\n# Objective.2.Definition=Minimize\n",
        "# NumberOfVariables=1\n# NumberOfObjectives=2\n# NumberOfConstraints=1\n"
        '# Objective.2.Definition=Maximize("b")\n',
    ],
)
def test_a_header_of_moea_framework_is_obeyed(header):
    assert filtered(header + "//NFE=100\n0 0 1 1\n1 0 3 1\n#\n")[0] == [["1", "0", "3", "1"]]


def test_the_columns_of_dakota_and_optuna_are_understood():
    dakota = (
        "%eval_id interface x1 obj_fn_1 obj_fn_2 nln_ineq_con_1\n1 NO_ID 0 2 2 0\n2 NO_ID 1 1 1 -1\n3 NO_ID 2 0 0 5\n"
    )
    assert [row[0] for row in filtered(dakota)[0]] == ["%eval_id", "2"]
    optuna = ",number,values_0,values_1,params_x,state\n"
    optuna += "0,0,2,2,0,COMPLETE\n1,1,,,1,FAIL\n2,2,0,0,2,PRUNED\n3,3,1,1,3,COMPLETE\n"
    kept, said = filtered(optuna)
    assert [row[1] for row in kept] == ["number", "3"] and "no directions" in said and "left out 2 failed" in said


def test_where_takes_text():
    content = "metal,cost,mass\nsteel,1,5\ncast iron,2,6\ncu,n/a,1\n8,9,9\n"
    assert filtered(content, "--where", "metal == cast iron")[0][1:] == [["cast iron", "2", "6"]]
    assert [row[0] for row in filtered(content, "--where", "metal!='steel'", "--where", "metal != cu")[0]] == [
        "metal",
        "cast iron",
    ]
    assert filtered(content, "--where", "metal=8.0")[0][1:] == [["8", "9", "9"]]
    assert "did you mean 'steel'" in cli("pick", "t.csv", "--where", "metal == stel", code=3).stderr
    assert "'Steel' is not taken for" in filtered(content + "Steel,0,9\n", "--where", "metal == steel")[1]
    assert "needs a number" in filtered(content, "--where", "metal < steel", code=2)[1]


def test_ranks_are_added_to_every_row():
    assert filtered("a,b\n3,3\n1,2\n2,2\n1,2\n2,1\n", "--ranks")[0] == rows(
        "a,b,rank\n3,3,2\n1,2,0\n2,2,1\n1,2,0\n2,1,0\n"
    )


def test_weights_go_by_name_and_a_pick_can_be_json():
    Path("t.csv").write_text("code,cost,mass\nx007,1,9\n007,3,3\ny,9,1\n")
    assert json.loads(cli("pick", "t.csv", "--weights", "Mass=20,cost=1", "--json").stdout) == {
        "code": "y",
        "cost": 9,
        "mass": 1,
    }
    assert cli("pick", "t.csv", "--weights", "cost=20").stdout == cli("pick", "t.csv", "--weights", "20,1").stdout
    assert [row["code"] for row in json.loads(cli("pick", "t.csv", "--count", 3, "--json").stdout)] == [
        "x007",
        "007",
        "y",
    ]
    for weights, words in {"cots=1": "did you mean", "code=1": "not one of", "cost=1,2": "all pairs"}.items():
        assert words in cli("pick", "t.csv", "--weights", weights, code=2).stderr


def test_python_and_the_command_line_write_labels_alike_and_read_them_back():
    labels = ["-1", "+2e3", "-a", "=b", "'=b", "'-1", "'c", "-1D2"]
    Path("p.toml").write_text(
        f'[variables]\nk = {{ choices = {json.dumps(labels)} }}\n[objectives]\nf = {{ minimize = "1" }}'
    )
    run("p.toml")
    written = ["-1", "+2e3", "'-a", "'=b", "''=b", "''-1", "'c", "'-1D2"]
    assert {row["k"] for row in records("run/evaluations.csv")} == set(written)
    assert "took 8 results" in run("p.toml", "--from", "run/evaluations.csv", out="again").stderr
    bounds = {"k": mo.Choice(labels)}
    r = mo.minimize(lambda p: (labels.index(p["k"]), -labels.index(p["k"])), bounds, n_obj=2, evals=8)
    r.to_csv("python.csv")
    assert {row["k"] for row in records("python.csv")} == set(written)
    assert mo.Optimizer(bounds, n_obj=2, x0="python.csv").result().points == r.points
    assert mo.Optimizer(bounds, n_obj=2, x0=r).result().points == r.points
