"""Bayesian instrumental regression y = phi(z) + u with E[u | w] = 0, after Florens and Simoni, densely and at low rank.

A prior is a mean and the variance of a Gaussian kernel of length 1. Where the first stage is known, z given w is
normal about `centre`. Estimators return a mean and a standard deviation at x, and then the noise if they estimate it.
"""
from collections import namedtuple

import numpy as np
from scipy import linalg, stats

from common import curve_answer, hermite
from gaussian import (Average, Ridge, affordable_degree, condition, gauss, nadaraya_watson, pivoted_cholesky,
                      polynomial, smoothing)

Prior = namedtuple("Prior", "mean variance")

# The tuning, as in bayes.go.
FAR = Prior(polynomial(4 / 9, -7 / 9, 7 / 9), 200)
ALPHA, NOISE = .3, .039
FIRST_STAGE_VARIANCE, NOISE_DF, NOISE_SQUARES = .27 ** 2, 5, .12


def rule_of_thumb(w):
    return 1.06 * w.std(0, ddof=1) * len(w) ** (-1 / (4 + w.shape[1]))


def first_stage_rule(centre, count):
    """Nodes for z given each row of w, and their weights."""
    nodes, weights = hermite(count)
    return centre[:, None] + np.sqrt(FIRST_STAGE_VARIANCE) * nodes, weights


def known_parts(x, y, centre, prior):
    """The covariance of E[phi | w], its covariance with phi(x), and y less its prior mean."""
    once, twice = np.sqrt(1 + 2 * FIRST_STAGE_VARIANCE), np.sqrt(1 + 4 * FIRST_STAGE_VARIANCE)
    nodes, weights = first_stage_rule(centre, 24)
    return (gauss(twice, prior.variance / twice)(centre, centre), gauss(once, prior.variance / once)(x, centre),
            y - prior.mean(nodes) @ weights)


def conjugate_dense(x, y, centre, prior):
    n = len(y)
    G, cross, data = known_parts(x, y, centre, prior)
    noise = (NOISE_SQUARES + data @ linalg.solve(G + np.eye(n), data, assume_a="pos")) / (NOISE_DF + n - 2)
    shift, sd = condition(G + (1 + n * ALPHA) * np.eye(n), cross, data, prior.variance)
    return prior.mean(x) + shift, sd * np.sqrt(noise), noise


def conjugate(x, y, centre, prior):
    nodes, weights = first_stage_rule(centre, 12)
    grid = np.linspace(min(nodes.min(), x.min()), max(nodes.max(), x.max()), 400)
    _, features = pivoted_cholesky(gauss(1., prior.variance), grid)
    X = np.einsum("iqm,q->im", features(nodes.ravel()).reshape(*nodes.shape, -1), weights)
    ridge = Ridge(X, y - prior.mean(nodes) @ weights)
    noise = (NOISE_SQUARES + ridge.misfit(1.)) / (NOISE_DF + len(y) - 2)
    shift, variance = ridge.posterior(features(x), 1 + ALPHA * len(y), prior.variance)
    return prior.mean(x) + shift, np.sqrt(noise * variance), noise


def independent_dense(x, y, centre, prior):
    """The limit of the Gibbs sampler without regularization, by quadrature over the log of the noise."""
    G, cross, data = known_parts(x, y, centre, prior)
    values, vectors = linalg.eigh(G)
    cross, data = cross @ vectors, vectors.T @ data
    noises = np.var(data) * np.exp(np.linspace(-8, 3, 2201))
    inverse = 1 / (np.maximum(values, 0) + noises[:, None])
    log_density = .5 * (np.log(inverse).sum(1) - inverse @ data ** 2
                        - NOISE_DF * np.log(noises) - NOISE_SQUARES / noises)
    weights = np.exp(log_density - log_density.max())
    weights /= weights.sum()
    shifts = (inverse * data) @ cross.T
    shift = weights @ shifts
    variance = weights @ (prior.variance - inverse @ (cross * cross).T + (shifts - shift) ** 2)
    return prior.mean(x) + shift, np.sqrt(variance), weights @ noises


def kernel_dense(x, y, z, w, bandwidth, prior):
    W, kernel, n = nadaraya_watson(w, w, bandwidth), gauss(1., prior.variance), len(y)
    shift, sd = condition(W @ kernel(z, z) @ W.T + (NOISE + n * ALPHA) * np.eye(n), kernel(x, z) @ W.T,
                          y - W @ prior.mean(z), prior.variance)
    return prior.mean(x) + shift, sd


def kernel(x, y, z, w, bandwidth, prior):
    W, _ = pivoted_cholesky(smoothing(bandwidth), w)
    normalized = W / (W @ W.sum(0))[:, None]
    Z, features = pivoted_cholesky(gauss(1., prior.variance), z)
    ridge = Ridge(normalized @ (W.T @ Z), y - normalized @ (W.T @ prior.mean(z)))
    shift, variance = ridge.posterior(features(x), NOISE + ALPHA * len(y), prior.variance)
    return prior.mean(x) + shift, np.sqrt(variance)


def instruments(w):
    """An orthonormal basis of polynomials in the ranks of w."""
    n, count = w.shape
    degree = affordable_degree(count, n)
    ranks = 2 * stats.rankdata(w, axis=0) / (n + 1) - 1
    legendre = [np.polynomial.legendre.legvander(column, degree) for column in ranks.T]
    products = [np.prod([p[:, j] for p, j in zip(legendre, powers)], 0)
                for powers in np.ndindex(*[degree + 1] * count) if sum(powers) <= degree]
    U, sizes, _ = linalg.svd(np.array(products).T, full_matrices=False)
    return U[:, sizes > 1e-9 * sizes[0]]


def default(x, y, z, w):
    """The library's default: polynomial moments, weighted for heteroskedasticity, and an average over priors."""
    Q, data = instruments(w), y - y.mean()
    multiples = [m for m in (1 / 8, 1 / 4, 1 / 2) if m * Q.shape[1] >= 3] + [1, 2, 4, 8, 16, 32]
    at_rows, features = zip(*(pivoted_cholesky(gauss(m * z.std(ddof=1)), z) for m in multiples))
    moments, target = [Q.T @ Z for Z in at_rows], Q.T @ data

    def average(root, noise):
        whitened = linalg.solve_triangular(root, target, lower=True)
        return Average([Ridge(linalg.solve_triangular(root, X, lower=True), whitened) for X in moments], noise)

    identity = np.eye(len(target))
    root, noise = identity, np.var(data)
    for _ in range(3):
        squares = (data - average(root, noise).mean(at_rows)) ** 2
        noise = squares.mean()
        root = linalg.cholesky(.5 * identity + .5 * (Q.T * squares) @ Q / noise, lower=True)
    shift, sd = average(root, noise).posterior([f(x) for f in features])
    return y.mean() + shift, sd, noise


def race_default(y, z, w1, w2, at, mean):
    w = np.c_[w1, w2]
    return lambda: curve_answer(*default(at, y, z, w)[:2])


def race_conjugate(y, z, w1, w2, at, mean):
    return lambda: curve_answer(*conjugate(at, y, mean, FAR)[:2])


def race_conjugate_dense(y, z, w1, w2, at, mean):
    return lambda: curve_answer(*conjugate_dense(at, y, mean, FAR)[:2])


def race_kernel(y, z, w1, w2, at, mean):
    w = np.c_[w1, w2]
    return lambda: curve_answer(*kernel(at, y, z, w, rule_of_thumb(w), FAR))


def race_kernel_dense(y, z, w1, w2, at, mean):
    w = np.c_[w1, w2]
    return lambda: curve_answer(*kernel_dense(at, y, z, w, rule_of_thumb(w), FAR))
