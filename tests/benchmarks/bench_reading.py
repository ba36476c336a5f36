"""Reading a large matrix."""

import numpy as np
from measuring import Figure, process, python, ratio
from terminal import POPTERM

SIZE = 1000


def figures():
    matrix = np.random.default_rng(1).random((SIZE, SIZE)) / SIZE
    matrix[0] *= SIZE
    np.savetxt("dense.csv", matrix, delimiter=",", fmt="%.6g")
    with open("dense.csv") as bare, open("labelled.csv", "w") as labelled:
        print("", *(f"size {k}" for k in range(SIZE)), sep=",", file=labelled)
        labelled.writelines(f"size {k},{line}" for k, line in enumerate(bare))
    plain = python("import numpy as n; n.linalg.eig(n.loadtxt('dense.csv', delimiter=','))")
    for name in ("dense", "labelled"):
        ours = ratio(process(POPTERM, "eigen", f"{name}.csv"), plain, 3)
        yield Figure(f"eigen of a 1,000-stage CSV, {name}", ours, "x loadtxt and eig", most=2)
