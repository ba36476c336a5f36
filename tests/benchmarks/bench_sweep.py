import numpy as np
from measuring import Figure, ratio
from popterm.core import eigen
from popterm.data import load


def figures():
    shark = load("example:shark")
    fishing, capture = np.meshgrid(np.linspace(0, 1, 100), np.linspace(0, 180, 100))
    stack = shark.parts({"F": fishing.ravel(), "Lcap": capture.ravel()}).matrix
    slowdown = ratio(
        lambda: eigen(shark, vary=["F=0:1:100", "Lcap=0:180:100"]), lambda: np.linalg.eig(stack)
    )
    yield Figure("100 by 100 shark sweep", slowdown, "x batched numpy.linalg.eig", most=4)
