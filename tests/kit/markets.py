"""Markets for the tests and the benchmark."""

import numpy as np

from alm_engine.frontier import Market, catalano


def skewed_market(observations=240, seed=1):
    """Catalano's seven classes, driven by factors with long lower tails."""
    normal, generator = catalano().market(), np.random.default_rng(seed)
    shapes = np.linspace(3, 40, 7)
    factors = (shapes - generator.gamma(shapes, size=(observations, 7))) / np.sqrt(shapes)
    returns = (factors - factors.mean(axis=0)) @ np.linalg.cholesky(normal.covariance).T
    return Market.of(normal.names, normal.mean + returns)


def random_market(generator, classes, observations=60):
    mixing = generator.normal(size=(classes, classes)) + generator.uniform(0, 2)
    returns = generator.standard_t(6, (observations, classes)) @ mixing
    returns *= generator.uniform(0.002, 0.05, classes) / returns.std(axis=0)
    return Market.of(
        [f"c{k}" for k in range(classes)], returns + generator.uniform(0, 0.02, classes)
    )
