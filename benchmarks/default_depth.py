"""LSClassifier's mean error on the 13 problems with each depth, over five seeds for the folds."""

import numpy as np
from problems import PROBLEMS, measure, splits

import fdepth as fd

DEPTHS = [
    fd.MahalanobisDepth("blended"),
    fd.SpatialDepth("blended"),
    fd.HalfspaceDepth("random"),
    "mahalanobis",
    "spatial",
    "projection",
]


def main() -> None:
    problems = [list(splits(name)) for name in PROBLEMS]
    print("| depth | mean error | range over seeds |\n| --- | ---: | ---: |")
    for depth in DEPTHS:
        models = [fd.LSClassifier(fd.DDAlphaClassifier(depth), random_state=s) for s in range(5)]
        errors = [np.mean([measure(model, problem)[0] for problem in problems]) for model in models]
        print(f"| `{depth!r}` | {np.mean(errors):.3f} | {min(errors):.3f} to {max(errors):.3f} |")


if __name__ == "__main__":
    main()
