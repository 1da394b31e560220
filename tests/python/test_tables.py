"""filter, measure and pick, on tables as people save them."""
import json
import subprocess
from pathlib import Path

import hpcmopso as mo
import pytest
from support import BINARY, cli, python, records, rows

CLEAN = "name,cost,mass\nKäfer,1.5,30\nb,2.25,20\nc,3,25\nd,4,10.5\n"
FRONT = [("Käfer", 1.5, 30), ("b", 2.25, 20), ("d", 4, 10.5)]
A = "1 3\n2 2\n3 1\n"


def table(content, name="t.csv"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def measure(content, *flags):
    return json.loads(cli("measure", table(content), "--json", *flags).stdout)


SAVED = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf16": CLEAN.encode("utf-16"),
    "utf16be": CLEAN.encode("utf-16-be"),
    "utf32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "tabs, decimal commas": CLEAN.replace(",", "\t").replace(".", ","),
    "padded": CLEAN.replace(",", " , "),
    "quoted": "".join(",".join(f'"{cell}"' for cell in line.split(",")) + "\n" for line in CLEAN.splitlines()),
    "title": "Results of 2024\n" + CLEAN,
    "padded title": "Trial,7,\n,,\n" + CLEAN,
    "wide title": "Results, May, final\n\n" + CLEAN,
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n,,\n"),
    "comment": "# made, by, us\n" + CLEAN,
    "upper case": CLEAN.replace("cost,mass", "COST,Mass"),
    "fortran": CLEAN.replace("1.5", "1.5D+00").replace("2.25", "0.225d1"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "no last newline": CLEAN.rstrip(),
    "numpy header": "# " + CLEAN,
}


@pytest.mark.parametrize("saved", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(saved):
    header, *body = rows(cli("filter", table(SAVED[saved]), "--objectives", "cost,mass").stdout)
    assert [name.lower() for name in header] == ["name", "cost", "mass"] and [
        (n, float(c), float(m)) for n, c, m in body
    ] == FRONT


def test_a_named_code_page():
    assert "Жук" in cli("filter", table(CLEAN.replace("Käfer", "Жук").encode("cp1251")), "--encoding", "cp1251").stdout


@pytest.mark.parametrize(
    "content",
    [
        A,
        A.replace(" ", "\t"),
        A.replace(" ", ","),
        A.replace("\n", " \n"),
        A.replace(" ", ",").replace("\n", ",\n"),
        "1 3\n\n2 2\n#\n3 1\n#\n",
        "# Problem = DTLZ2_2\n# Objectives = 2\n//NFE=100\n//Time=0.5\n1 3\n2 2\n#\n//NFE=200\n3 1\n#\n",
        A + "2 2\n3 3\n5 0\n0 4\n",
        "1,0;3,0\n2;2\n3;1",
    ],
)
def test_the_peers_front_files(content):
    facts = measure(content, "--ref", "4,4")
    assert (facts["hypervolume"], facts["reference"], facts["method"]) == (6, [4, 4], "exact")


def test_sets_are_merged_openly_or_chosen():
    assert (
        "2 sets" in cli("filter", table("1 3\n\n0 0\n")).stderr and cli("filter", "t.csv", "--set", 1).stdout == "1,3\n"
    )


def test_measure_edge_cases_and_its_own_reference_point():
    assert measure("-1 -2 -3\n-3 -2 -1", "--ref", "0,0,0")["hypervolume"] == 10
    assert measure(A, "--ref", "4,4", "--where", "1 < 0")["hypervolume"] == 0
    assert measure("1 -3\n2 -2\n3 -1", "--maximize", "2", "--ref", "4,-4")["hypervolume"] == 6
    assert measure(A)["reference"] == [3.2, 3.2] and measure("5 0")["hypervolume"] == pytest.approx(0.05)
    estimate = measure(A, "--ref", "4,4", "--samples", 10_000)
    assert (
        estimate["method"] == "monte-carlo" and abs(estimate["hypervolume"] - 6) < 4 * estimate["standard_error"] < 0.2
    )


def test_measure_against_a_second_front():
    facts = measure(
        "cost,mass\n1,4\n5,1\n", "--ref", "6,6", "--against", table("x,mass,cost\n9,3,1\n9,2,2\n9,1,3\n", "other.csv")
    )
    wanted = {
        "gd": 2.5**0.5,
        "igd_plus": 5 / 3,
        "additive_epsilon": 2,
        "volume_share": 13 / 22,
        "other_exclusive_volume": 9,
    }
    assert {name: facts[name] for name in wanted} == pytest.approx(wanted)


def test_objectives_by_default_by_position_and_from_stdin():
    done = cli("filter", "-", input=CLEAN)
    assert (
        "every numeric column" in done.stderr
        and "cost (min), mass (min)" in done.stderr
        and "Kept 3 of 4" in done.stderr
    )
    assert cli("filter", "-", "--objectives", "2,3", input=CLEAN).stdout == done.stdout
    assert [row[0] for row in rows(cli("filter", "-", "--maximize", "mass", input=CLEAN).stdout)] == ["name", "Käfer"]


def test_other_columns_pass_through_untouched():
    content = 'tag,code,f,g\n#1,007,1,4\n"say ""hi"",\nthen; go", 1.50 ,2,3\n=1+1,,3,2\n'
    done = cli("filter", table(content), "--objectives", "f,g")
    assert done.stdout == content and "--escape-formulas" in done.stderr
    assert rows(cli("filter", "t.csv", "--objectives", "f,g", "--escape-formulas").stdout)[-1][0] == "'=1+1"


@pytest.mark.parametrize(
    "content, words",
    [
        (CLEAN.replace("2.25", "n/a"), "line 3, column 2 (cost): 'n/a' is not a number"),
        (CLEAN.replace("1.5", "NaN"), "line 2, column 2"),
        (CLEAN.replace(",30", ","), "line 2, column 3"),
        (CLEAN.replace("c,3,25", "c,3"), "line 4, column 3"),
        (CLEAN.replace("c,3,25", "c,3,5,25"), "line 4, column 4"),
        (CLEAN.replace("2.25", '"2,250"'), "line 3, column 2 (cost): '2,250' could"),
        ("a;b\n1,5;2\n1.234;1\n", "line 3, column 1"),
        (CLEAN.replace("b,", '"b,'), "line 3: a quote"),
        ("1 x\n2 2\n3 1\n", "line 1, column 2"),
        ("cost,mass\nEUR,kg\n1,2\n2,1\n", "line 2, column 1"),
        ("a,b\nx,y\n", "no column holds numbers"),
        (b"PK\3\4\0\0\0", "not a text file"),
        ("1," * 300_000, "limit of 250000"),
        ("1" * 17_000_000, "limit of 16777216"),
    ],
    ids=range(14),
)
def test_what_cannot_be_read_is_named_and_nothing_is_printed(content, words):
    done = cli("filter", table(content), code=2)
    assert words in done.stderr and done.stdout == ""


def test_doubt_and_bad_rows_can_be_settled_by_flags():
    table('a,b\n"2,250",1\n3,0\nx,1\n')
    assert cli("filter", "t.csv", "--decimal", "comma", "--skip-invalid").stdout == "a,b\n2.250,1\n3,0\n"
    done = cli("filter", "t.csv", "--decimal", "point", "--skip-invalid")
    assert done.stdout == "a,b\n3,0\n" and "left out 1 invalid" in done.stderr


@pytest.mark.parametrize(
    "flags, words",
    [
        ("filter --objectives cots", "did you mean 'cost'"),
        ("filter --objectives 9", "1 to 3"),
        ("filter --maximize name", "not one of"),
        ("measure --ref 1,2,3", "2 finite"),
        ("pick --weights 1", "weights"),
        ("pick --count 0", "at least 1"),
        ("pick --where cost", "relation"),
    ],
)
def test_bad_flags(flags, words):
    assert words in cli(*flags.split(), table(CLEAN), code=2).stderr


def test_pick():
    def picked(*flags):
        return [row[0] for row in rows(cli("pick", table(CLEAN), *flags).stdout)[1:]]

    assert (picked(), picked("--weights", "1,0"), picked("--weights", "1,9"), picked("--count", 2)) == (
        ["b"],
        ["Käfer"],
        ["d"],
        ["Käfer", "d"],
    )
    assert picked("--weights", "0,1", "--where", "cost <= 3", "--where", "mass>0") == ["b"]
    assert "cost 1.5 to 4, mass 10.5 to 30" in cli("pick", "t.csv").stderr
    assert "within the limits" in cli("pick", "t.csv", "--where", "cost < 0", code=3).stderr


def test_a_run_folder_knows_its_objectives_and_agrees_with_python():
    cli("run", "dtlz2", "--evals", 2000, "--seed", 1, "--out", "run", "--no-report")
    r = mo.minimize("dtlz2", evals=2000, seed=1)
    assert cli("filter", "run").stdout == Path("run/front.csv").read_text()
    assert rows(cli("pick", "run").stdout)[1][0] == str(r.pick().id)
    assert [row["id"] for row in records(table(cli("pick", "run", "--count", 20).stdout))] == list(
        map(str, r.thin(20).ids)
    )
    assert json.loads(cli("measure", "run", "--ref", "2,2,2", "--json").stdout)["hypervolume"] == mo.hypervolume(
        r.F, [2, 2, 2]
    )


def test_filter_streams():
    def peak_kilobytes(count):
        # Every row improves on the one 100 before it, so all are admitted and nearly all evicted.
        Path("big.txt").write_text("".join(f"{i % 100} {-i}\n" for i in range(count)))
        done = python(
            """
            import resource, subprocess, sys
            subprocess.run(sys.argv[1:], check=True)
            print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)""",
            BINARY,
            "filter",
            "big.txt",
        )
        assert len(done.stdout.split()) == 101
        return int(done.stdout.split()[-1])

    assert peak_kilobytes(1_200_000) < 1.3 * peak_kilobytes(400_000)


def test_a_closed_pipe_is_no_crash():
    cli("run", "dtlz2", "--evals", 20_000, "--out", "run", "--no-report")
    with subprocess.Popen([BINARY, "filter", "run"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert b"xception" not in process.stderr.read() and process.wait() in (0, 1)
