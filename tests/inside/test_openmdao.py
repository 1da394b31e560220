"""The driver, inside the real OpenMDAO. test_fresh_install.py runs this in an environment that has it."""
import hpcmopso as mo
import numpy as np
import openmdao.api as om
import pytest


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


class Beam(om.ExplicitComponent):
    def setup(self):
        self.add_input("depth", np.full(3, 0.5), units="m")
        self.add_input("width", 0.1, units="m")
        self.add_discrete_input("ribs", 1)
        self.add_output("mass", units="kg")
        self.add_output("stiffness")
        self.add_output("stress", np.zeros(3))

    def compute(self, inputs, outputs, discrete_inputs, discrete_outputs):
        if inputs["width"] > 0.18:
            raise om.AnalysisError("too wide to mesh")
        outputs["mass"] = 1000 * inputs["width"] * inputs["depth"].sum() + discrete_inputs["ribs"]
        outputs["stiffness"] = inputs["width"] * inputs["depth"].prod() * (1 + discrete_inputs["ribs"])
        outputs["stress"] = 1 / inputs["depth"]


def beam(driver, reports=False, **depth):
    problem = om.Problem(driver=driver, reports=reports)
    problem.model.add_subsystem("beam", Beam(), promotes=["*"])
    problem.model.add_design_var("depth", **{"lower": 0.1, "upper": 1, "ref0": 0.1, "ref": 7, **depth})
    problem.model.add_design_var("width", lower=50, upper=200, units="mm", scaler=-0.01)
    problem.model.add_design_var("ribs", lower=0, upper=3)
    problem.model.add_objective("mass", units="g", ref=1e5)
    problem.model.add_objective("stiffness", scaler=-10)
    problem.model.add_constraint("stress", lower=1.1, upper=np.array([2, 4, 1e30]), ref=-3)
    problem.setup()
    return problem


@pytest.mark.parametrize("preset, evals", [("surrogate", 80), ("default", 600), ("paper", 600)])
def test_the_front_is_unscaled_in_the_declared_units_and_the_model_holds_the_pick(preset, evals):
    problem = beam(mo.openmdao.Driver(evals=evals, preset=preset, seed=1))
    assert problem.run_driver().success
    front = problem.driver.front
    assert front.evaluations == evals and len(front) > 10
    for point, (mass, stiffness) in zip(front.points, front.F):
        depth, width, ribs = point["depth"], point["width"] / 1000, point["ribs"]
        assert mass == pytest.approx(1000 * (1000 * width * depth.sum() + ribs)) and 0.05 <= width <= 0.18
        assert stiffness == pytest.approx(width * depth.prod() * (1 + ribs))
        assert (depth >= [0.5, 0.25, 0.1]).all() and (depth <= 1 / 1.1).all()
    assert np.corrcoef(front.F.T)[0, 1] > 0.7
    assert problem.get_val("mass", units="g") == pytest.approx(front.pick().f[0])
    assert front.history.to_frame().loc[0][["depth[0]", "width", "ribs"]].tolist() == pytest.approx([0.5, 100, 1])


def test_recorders_get_every_evaluation_and_failures_are_marked():
    problem = beam(mo.openmdao.Driver(evals=40, seed=1), reports=None)
    problem.driver.add_recorder(om.SqliteRecorder("cases.sql"))
    problem.run_driver()
    problem.cleanup()
    cases = om.CaseReader(problem.get_outputs_dir() / "cases.sql").get_cases("driver")
    history = problem.driver.front.history.to_frame().sort_index()
    assert len(cases) == 41 and problem.driver.front.failures > 0
    assert [bool(case.success) for case in cases[:40]] == list(history["status"] == "ok")
    assert [1000 * case["width"].item() for case in cases[:40]] == pytest.approx(list(history["width"]))
    assert "too wide to mesh" in problem.driver.front.findings["failure_causes"][0]["message"]


def test_indices_and_bounds_for_each_entry():
    problem = beam(
        mo.openmdao.Driver(evals=100, seed=1), indices=[0, 2], lower=np.array([0.6, 0.2]), upper=np.array([0.7, 0.3])
    )
    problem.run_driver()
    first, middle, last = problem.get_val("depth")
    assert 0.6 <= first <= 0.7 and middle == 0.5 and 0.2 <= last <= 0.3


def test_a_run_folder_is_continued():
    for evals in (20, 30):
        problem = beam(mo.openmdao.Driver(out="run", seed=1))
        problem.driver.options["evals"] = evals
        problem.run_driver()
    assert problem.driver.iter_count == 11 and mo.load("run").evaluations == 30


def simple(equations, driver, **shapes):
    problem = om.Problem(driver=driver, reports=False)
    problem.model.add_subsystem("c", om.ExecComp(equations, **shapes), promotes=["*"])
    problem.model.add_design_var("x", lower=0, upper=1)
    return problem


def test_a_vector_of_objectives_an_equality_and_a_response_that_is_a_variable():
    problem = simple(
        ["f = x ** 2", "total = x[0] + x[1]"], mo.openmdao.Driver(evals=3000, seed=1), x=np.ones(2), f=np.ones(2)
    )
    problem.model.add_objective("f")
    problem.model.add_constraint("total", equals=1, ref=100)
    problem.model.add_constraint("x", upper=0.9)
    problem.setup()
    problem.run_driver()
    front = problem.driver.front
    assert len(front) > 20 and abs(front.X.sum(axis=1) - 1).max() <= 0.0101 and front.X.max() <= 0.9
    assert np.allclose(front.F, front.X**2)


def test_nothing_feasible_is_no_success():
    problem = simple(["f = x", "g = x"], mo.openmdao.Driver(evals=30, seed=1))
    problem.model.add_objective("f")
    problem.model.add_constraint("g", lower=2)
    problem.setup()
    with pytest.warns(mo.NoResultWarning):
        assert not problem.run_driver().success
    assert problem.get_val("x") == 1


def test_a_solver_that_diverges_does_not_spoil_the_points_after_it():
    driver = mo.openmdao.Driver(evals=60, seed=1)
    problem = simple(["y = 0.5 * z + 1 - x + 0 * exp(1e4 * (x - 0.63))"], driver)
    problem.model.add_subsystem("d", om.ExecComp("z = 0.5 * y"), promotes=["*"])
    problem.model.nonlinear_solver = om.NonlinearBlockGS(maxiter=50, err_on_non_converge=True, iprint=-1)
    problem.model.add_objective("x")
    problem.model.add_objective("z")
    problem.setup()
    with np.errstate(all="ignore"):
        problem.run_driver()
    history = problem.driver.front.history.to_frame()
    assert list(history["status"] == "failed") == list(history["x"] > 0.701) and problem.driver.front.failures > 1


def test_mistakes_are_named():
    with pytest.raises(ValueError, match="'depth' needs a finite"):
        beam(mo.openmdao.Driver(), upper=None).run_driver()
    with pytest.raises(TypeError, match="stall_evals"):
        mo.openmdao.Driver(stall_eval=3)
    with pytest.raises(TypeError, match="workers"):
        mo.openmdao.Driver(workers=3)
