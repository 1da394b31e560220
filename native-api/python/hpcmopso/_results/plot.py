"""Pictures of a front."""
from __future__ import annotations

from typing import Any, Sequence

import numpy as np

from .._binding.arguments import Floats


def plot_front(F: Floats, names: Sequence[str], ax: Any, style: dict[str, Any]) -> Any:
    from matplotlib import collections, pyplot

    labels = [name.replace("$", r"\$") for name in names]
    if ax is None:
        ax = pyplot.figure().add_subplot(projection="3d" if len(names) == 3 else None)
    if len(names) > 3:
        finite = F[np.isfinite(F).all(axis=1)] / 2
        low, high = finite.min(axis=0, initial=np.inf), finite.max(axis=0, initial=-np.inf)
        scaled = (finite - low) / np.where(high > low, high - low, 1)
        lines = np.stack([np.broadcast_to(np.arange(len(names)), scaled.shape), scaled], axis=2)
        ax.add_collection(collections.LineCollection(lines, **{"linewidth": 0.5, "alpha": 0.3, **style}))
        ax.set(
            xticks=range(len(names)),
            xticklabels=labels,
            xlim=(0, len(names) - 1),
            ylabel="from least (0) to greatest (1)",
        )
    else:
        ax.scatter(*(F.T if len(names) > 1 else (F[:, 0], np.zeros(len(F)))), **{"s": 8, **style})
        ax.set(**dict(zip(("xlabel", "ylabel", "zlabel"), labels)))
    return ax
