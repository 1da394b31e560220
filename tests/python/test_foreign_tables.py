"""Tables of other optimisers. In each, x = 1 and 2 are sound, and 3 looks best but is infeasible or unfinished."""
from pathlib import Path

import hpcmopso as mo
import optuna
import pytest
from support import cli, records, rows

PROBLEM = """
command = ["false"]
[variables]
x = { min = 0, max = 9 }
[objectives]
mass = "minimize"
sag = "minimize"
"""
MOEA = """# Version=5
# NumberOfVariables=1
# NumberOfObjectives=2
# NumberOfConstraints=1
# Variable.1.Definition=RealVariable({}0.0,9.0)
# Objective.1.Definition=Minimize{}
# Objective.2.Definition=Minimize{}
# Constraint.1.Definition=GreaterThanOrEqual({}5.0,1.0E-10)
//NFE=100
1.0 1.0 2.0 6.0
2.0 2.0 1.0 5.0
3.0 0.0 0.0 4.0
#
"""
TABLES = {
    "optuna": "number,values_0,values_1,params_x,system_attrs_constraints,state\n"
    '0,1,2,1,"(np.float64(-0.3),)",COMPLETE\n1,2,1,2,[0.0],COMPLETE\n2,0,0,3,"(np.float64(0.3),)",COMPLETE\n'
    "3,,,4,,FAIL\n4,,,5,,RUNNING\n",
    "optuna in two rows": ",number,values,values,params,state\n,,0,1,x,\n"
    "0,0,1,2,1,COMPLETE\n1,1,2,1,2,COMPLETE\n2,2,0,0,3,PRUNED\n",
    "ax": "trial_index,arm_name,trial_status,generation_method,mass,sag,x\n"
    "0,0_0,COMPLETED,Sobol,1,2,1\n1,1_0,COMPLETED,Sobol,2,1,2\n2,2_0,ABANDONED,Sobol,0,0,3\n",
    "dakota": "%eval_id interface x obj_fn_1 obj_fn_2 nln_ineq_con_1\n"
    "1 NO_ID 1 1 2 -1\n2 NO_ID 2 2 1 0\n3 NO_ID 3 0 0 0.5\n",
    "dakota's equality": "%  x obj_fn_1 obj_fn_2 nln_eq_con_1\n1 1 2 0\n2 2 1 1e-7\n3 0 0 -0.5\n",
    "moea": MOEA.format("", "", "", ""),
    "moea with names": MOEA.format('"x",', '("mass")', '("sag")', '"reach",'),
}


@pytest.mark.parametrize("maker", TABLES)
def test_a_table_is_read_as_its_maker_means_it(maker):
    Path("table.txt").write_text(TABLES[maker])
    Path("problem.toml").write_text(PROBLEM)
    cli("run", "problem.toml", "--from", "table.txt", "--evals", 0, "--out", "run", "--no-report")
    assert [list(row.values())[1:] for row in records("run/front.csv")] == [["1", "1", "2"], ["2", "2", "1"]]
    assert records("run/evaluations.csv")[0]["origin"] == "given" and len(records("run/evaluations.csv")) >= 3
    objectives = ["--objectives", "mass,sag"] if maker in ("ax", "moea with names") else []
    assert len(rows(cli("filter", "table.txt", *objectives).stdout)) == 2 + (not maker.startswith("moea"))


@pytest.mark.parametrize(
    "maker, limits", [("dakota", (None, 1)), ("moea", (3, None)), ("dakota's equality", (0, 0, 1))]
)
def test_the_problems_own_limits_judge_the_makers_constraints(maker, limits):
    Path("table.txt").write_text(TABLES[maker])
    opt = mo.Optimizer({"x": (0, 9)}, objective_names=["mass", "sag"], constraints={"reach": limits}, x0="table.txt")
    assert opt.result().X.tolist() == [[3]]


@pytest.mark.parametrize("n_con", [0, 1])
@pytest.mark.parametrize("multi_index", [False, True])
def test_a_real_study_of_optuna_gives_its_own_front(multi_index, n_con):
    def objective(trial):
        x = trial.suggest_float("x", -3, 3) + (trial.suggest_categorical("kind", ["a", "b"]) == "b")
        trial.set_user_attr("slack", 1 - x * x)
        return x * x, (x - 2) ** 2

    sampler = optuna.samplers.NSGAIISampler(seed=1, constraints_func=lambda trial: [trial.user_attrs["slack"]])
    study = optuna.create_study(directions=["minimize"] * 2, sampler=sampler)
    study.optimize(objective, 40)
    feasible = [trial.values for trial in study.trials if trial.values[0] >= 1]
    front = sorted(values for values, kept in zip(feasible, mo.nondominated(feasible)) if kept)
    frame = study.trials_dataframe(multi_index=multi_index)
    frame.to_csv("trials.csv")
    for x0 in (frame, "trials.csv"):
        opt = mo.Optimizer({"x": (-3, 3), "kind": mo.Choice(["a", "b"])}, 2, n_con=n_con, x0=x0)
        assert sorted(opt.result().F.tolist()) == front


def test_a_percentage_is_a_share():
    Path("table.csv").write_text("cost,loss\n1,25%\n2,7.1 %\n3,0.1\n")
    assert rows(cli("filter", "table.csv").stdout)[1:] == [["1", "0.25"], ["2", "0.071"]]


@pytest.mark.parametrize("source", ["first", "first/evaluations.csv"])
def test_a_row_that_its_maker_counts_as_infeasible_stays_so_in_later_runs(source):
    Path("table.txt").write_text(TABLES["optuna"])
    Path("problem.toml").write_text(PROBLEM)
    cli("run", "problem.toml", "--from", "table.txt", "--evals", 0, "--out", "first", "--no-report")
    cli("run", "problem.toml", "--from", source, "--evals", 0, "--out", "run", "--no-report")
    assert [row["x"] for row in records("run/front.csv")] == ["1", "2"]
