"""Tunes a scikit-learn pipeline that reads handwritten digits, for error against size. Usage: tune.py [EVALUATIONS]."""
import pickle
import sys
from typing import Any

import hpcmopso as mo
from sklearn.datasets import load_digits
from sklearn.decomposition import PCA
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import RidgeClassifier
from sklearn.model_selection import StratifiedKFold, cross_validate
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler
from sklearn.svm import SVC

IMAGES, DIGITS = load_digits(return_X_y=True)
FOLDS = StratifiedKFold(3, shuffle=True, random_state=0)
SPACE = {
    "features": mo.Choice(["pixels", "pca"]),
    "components": mo.Integer(2, 40, log=True, when={"features": ["pca"]}),
    "model": mo.Choice(["bayes", "ridge", "forest", "svm"]),
    "C": mo.Real(0.01, 1000, log=True, when={"model": ["ridge", "svm"]}),
    "trees": mo.Integer(1, 60, log=True, when={"model": ["forest"]}),
    "depth": mo.Integer(2, 14, when={"model": ["forest"]}),
    "gamma": mo.Real(0.01, 3, log=True, when={"model": ["svm"]}),
    "kernel": mo.Choice(["rbf", "poly"], when={"model": ["svm"]}),
    "degree": mo.Integer(2, 4, when={"kernel": ["poly"]}),
}


def classifier(p: dict[str, Any]) -> Any:
    """`p` has only the settings of its model."""
    if p["model"] == "bayes":
        return GaussianNB()
    if p["model"] == "ridge":
        return RidgeClassifier(alpha=1 / p["C"])
    if p["model"] == "forest":
        return RandomForestClassifier(p["trees"], max_depth=p["depth"], random_state=0)
    return SVC(C=p["C"], gamma=p["gamma"], kernel=p["kernel"], degree=p.get("degree", 3))


def score(p: dict[str, Any]) -> dict[str, float]:
    features = PCA(p["components"], svd_solver="full") if p["features"] == "pca" else "passthrough"
    pipeline = make_pipeline(MinMaxScaler(), features, classifier(p))
    folds = cross_validate(pipeline, IMAGES, DIGITS, cv=FOLDS, return_estimator=True)
    return {"error": 1 - folds["test_score"].mean(), "kilobytes": len(pickle.dumps(folds["estimator"][0])) / 1000}


if __name__ == "__main__":
    evals = int(sys.argv[1]) if len(sys.argv) > 1 else 60
    r = mo.minimize(score, SPACE, objective_names=["error", "kilobytes"], preset="surrogate", evals=evals, seed=1)
    r.to_csv("pipelines.csv")
    for row in r.F[:, 0].argsort():
        point, (error, kilobytes) = r.points[row], r.F[row]
        settings = " ".join(f"{k}={v:.3g}" if isinstance(v, float) else f"{k}={v}" for k, v in point.items())
        print(f"{error:6.1%} {kilobytes:6.1f} kB  {settings}")
