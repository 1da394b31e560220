"""What `noisy` gains for someone who picks a design, and whether its errors are honest."""
from typing import Any, Callable

import hpcmopso as mo
import numpy as np
from designs import DESIGNS
from numpy.typing import NDArray
from suite import Case

Floats = NDArray[np.float64]
Noise = Callable[[np.random.Generator], Floats]
SEEDS = range(1, 6)
TRADE_OFFS = np.linspace([0, 1], [1, 0], 41)

# On the scale of the front's range.
NOISES: dict[str, Noise] = {
    "Normal": lambda random: 0.1 * random.standard_normal(2),
    "Heavy tails": lambda random: 0.06 * random.standard_t(3, 2),
    "Skewed, in one objective": lambda random: np.array([0, 0.1 * (random.exponential() - 1)]),
}


class Trial:
    """A design problem whose objectives are scaled so that its best known front spans [0, 1]."""

    def __init__(self, case: Case) -> None:
        self._case, self._least, self._range = case, np.zeros(2), np.ones(2)
        front = self.solve(lambda random: np.zeros(2), evals=30_000, seed=0).F
        self._least, self._range = front.min(axis=0), np.ptp(front, axis=0)
        self._best = shortfalls((front - self._least) / self._range).min(axis=1).mean()

    def truth(self, x: Any) -> tuple[Floats, Floats]:
        outputs = np.array(self._case.evaluate(x), float)
        return (outputs[:2] - self._least) / self._range, outputs[2:]

    def solve(self, noise: Noise, seed: int, **settings: Any) -> mo.Result:
        random = np.random.default_rng(seed)

        def measure(x: Any) -> Any:
            f, g = self.truth(x)
            return (f + noise(random), g) if len(g) else f + noise(random)

        return mo.minimize(measure, self._case.bounds, 2, n_con=self._case.n_con, seed=seed, history=False, **settings)

    def judge(self, result: mo.Result) -> list[float]:
        """The picks' regret and flattery, and the share of noisy values that are within two errors of the truth."""
        truth = np.array([self.truth(x)[0] for x in result.points])
        looks, real = shortfalls(result.F), shortfalls(truth)
        picks = np.arange(len(looks)), looks.argmin(axis=1)
        errors = np.full(truth.shape, np.nan) if result.F_error is None else result.F_error
        covered = (abs(truth - result.F) < 2 * errors)[errors != 0]
        return [real[picks].mean() - self._best, (real - looks)[picks].mean(), covered.mean()]


def shortfalls(f: Floats) -> Floats:
    """For each trade-off and design, how far the worse objective lies behind."""
    return np.asarray((f[None] - TRADE_OFFS[:, None]).max(axis=2))


if __name__ == "__main__":
    trials = [Trial(DESIGNS[name]) for name in ("four-bar truss", "disc brake", "I-beam", "stepped cantilever")]
    print("| Noise | Evaluations | Regret | Without `noisy` | Flattery | Without `noisy` | Within two errors |")
    print("|---|---|---|---|---|---|---|")
    for name, noise in NOISES.items():
        for preset, evals in (("surrogate", 100), ("default", 2000), ("default", 20_000)):
            scores = [
                [trial.judge(trial.solve(noise, seed, evals=evals, preset=preset, noisy=on)) for on in (True, False)]
                for trial in trials
                for seed in SEEDS
            ]
            (regret, flattery, covered), (plain_regret, plain_flattery, _) = np.mean(scores, axis=0)
            cells = f"{regret:.3f} | {plain_regret:.3f} | {flattery:+.3f} | {plain_flattery:+.3f} | {covered:.0%}"
            print(f"| {name} | {evals:,} | {cells} |", flush=True)
