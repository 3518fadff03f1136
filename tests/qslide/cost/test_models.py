import numpy as np
import pytest

import qslide


@pytest.mark.parametrize("search", ["bbht", "certified"])
@pytest.mark.parametrize("space", [1, 8, 64])
@pytest.mark.parametrize("n", [256, 2000, 16384])
def test_the_sort_model_is_within_15_percent(n, space, search):
    x = np.random.default_rng(n).permutation(n)
    options = {"space": space, "search": search, "engine": "analytic"}
    executed = np.mean([qslide.sort(x, seed=seed, **options).queries for seed in range(2)])
    assert qslide.sort_cost(n, space, search=search).queries == pytest.approx(executed, rel=0.15)


@pytest.mark.parametrize(
    ("window", "space"),
    [(64, 1), (64, 8), (256, 1), (1000, 7), (4096, 300), (16384, 8), (2**16, 20_000)],
)
def test_estimates_are_within_10_percent_of_simulated_means(window, space):
    seeds = range(max(1, 8192 // window // 2))
    runs = [qslide.compare(window=window, space=space, engine="analytic", seed=s) for s in seeds]
    for row in qslide.estimate(window, space).rows:
        assert row.queries_modelled == row.queries
        assert row.queries == pytest.approx(np.mean([r[row.name].queries for r in runs]), rel=0.1)


def test_the_estimated_crossover_is_where_simulation_puts_it():
    window = qslide.estimate(1024, 8)["quantum-tuned"].crossover
    runs = [qslide.compare(window=window, space=8, engine="analytic", seed=s) for s in range(20)]
    assert np.mean([run["quantum-tuned"].speedup for run in runs]) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize(("window", "space"), [(2**40, 1), (2**40, 2**20), (2**30, 64)])
def test_a_gate_level_lookup_removes_the_advantage(window, space):
    tuned = qslide.estimate(window, space)["quantum-tuned"]
    assert tuned.speedup > 100
    assert tuned.speedup_gate_level < 0.001
    assert tuned.toffolis == pytest.approx(tuned.queries * window, rel=0.25)


@pytest.mark.parametrize(("window", "space"), [(1, 1), (2, 1), (3, 2), (9, 9), (2**40, 2**40)])
def test_estimates_at_the_edges(window, space):
    assert all(row.queries >= 2 * window - 1 for row in qslide.estimate(window, space).rows)


@pytest.mark.parametrize("x", [qslide.generate("uniform", 2000, 0), np.arange(3999) % 50])
def test_the_modelled_first_window_follows_repeated_values(x):
    executed, modelled = (
        qslide.f0(x, space=2, engine="analytic", seed=0, first_window=first_window)
        for first_window in ("klauck", "klauck-model")
    )
    assert modelled.queries_modelled == pytest.approx(
        executed.queries_by_phase["first_window"], rel=0.1
    )
