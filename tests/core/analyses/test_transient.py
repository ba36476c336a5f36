import numpy as np
from hypothesis import given
from matrices import cycle, life_cycles
from popterm.core import build_model, transient
from pytest import approx


@given(life_cycles())
def test_transients_match_plain_powers(parts):
    model = build_model(parts, initial=np.arange(len(parts["survival"])) + 1)
    matrix, start = model.life_cycle.matrix, model.initial / model.initial.sum()
    standard = matrix / np.abs(np.linalg.eigvals(matrix)).max()
    sums = np.array([np.linalg.matrix_power(standard, t).sum(axis=0) for t in range(600)])
    report = transient(model, steps=10)
    values, trajectory = report.values, report.tables["trajectory"]
    assert trajectory.column("total") == approx(sums[:11] @ start)
    assert trajectory.column("upper") == approx(sums[:11].max(axis=1))
    assert values["reactivity"] == approx(sums[1] @ start)
    assert values["inertia"] == approx(sums[-1] @ start)
    assert values["inertia_lower"] == approx(sums[-1].min())
    assert values["amplification_upper"] == approx(sums.max())
    assert values["attenuation_lower"] == approx(sums.min())
    assert (values["max_amplification"] or 1) == approx((sums @ start).max())


def test_a_cycle_has_bounds_but_no_inertia():
    values = transient({"matrix": cycle([0.25, 4]), "initial": [1, 0]}).values
    assert (values["inertia"], values["convergence_time"]) == (None, None)
    assert (values["amplification_upper"], values["max_attenuation"]) == approx((4, 0.25))
    assert values["keyfitz_delta"] == approx(0.2)
