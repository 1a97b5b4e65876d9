"""Gaussian-process algebra for the Lucas and instrumental-variable peers, both dense and of low rank.

A kernel is a function of two arrays of points, with a row for each point.
"""
from math import comb

import numpy as np
from scipy import linalg
from scipy.spatial.distance import cdist

# The ratios of noise to prior variance over which the default fits average.
RATIOS = 10 ** (np.arange(-40, 1) / 4)


def rows(x):
    return np.asarray(x, float).reshape(len(x), -1)


def polynomial(*coefficients):
    """A prior mean, with ascending coefficients."""
    return lambda x: np.polynomial.polynomial.polyval(x, coefficients)


def gauss(length, variance=1.):
    return lambda x, y: variance * np.exp(-cdist(rows(x) / length, rows(y) / length, "sqeuclidean"))


def smoothing(bandwidth):
    """The kernel exp(-u^2 / 2h^2)."""
    return gauss(np.sqrt(2) * np.asarray(bandwidth))


def prior_variance(kernel, x):
    """The variance of a stationary kernel."""
    return kernel(x[:1], x[:1])[0, 0]


def nadaraya_watson(x, y, bandwidth):
    """Weights on the points y, with a row for each x."""
    weights = smoothing(bandwidth)(x, y)
    weights /= weights.sum(1, keepdims=True)
    return weights


def condition(covariance, cross, data, variance):
    """The shift in the mean, and the standard deviation, after data with the given covariances."""
    root = linalg.cholesky(covariance, lower=True)
    gain = linalg.solve_triangular(root, cross.T, lower=True)
    return gain.T @ linalg.solve_triangular(root, data, lower=True), np.sqrt(variance - (gain * gain).sum(0))


def pivoted_cholesky(kernel, x, tolerance=1e-12, max_rank=400):
    """Z with kernel(x, x) close to ZZ', and the function that gives Z's rows for other points."""
    x = rows(x)
    variance = prior_variance(kernel, x)
    left = np.full(len(x), variance)
    Z, pivots = np.empty((min(max_rank, len(x)), len(x))), []
    while len(pivots) < len(Z) and left.max() > tolerance * variance:
        i, j = left.argmax(), len(pivots)
        Z[j] = (kernel(x[i:i + 1], x)[0] - Z[:j, i] @ Z[:j]) / np.sqrt(left[i])
        left -= Z[j] ** 2
        left[i] = 0
        pivots.append(i)
    Z = Z[:len(pivots)].T
    root = Z[pivots]
    return Z, lambda points: linalg.solve_triangular(root, kernel(x[pivots], points), lower=True).T


class Ridge:
    """data = X theta + noise, for every penalty from one eigendecomposition of X'X."""

    def __init__(self, X, data):
        values, self.vectors = linalg.eigh(X.T @ X)
        self.values = np.maximum(values, 0)
        self.scores = self.vectors.T @ (X.T @ data)
        self.squares = data @ data

    def inverse(self, penalty):
        return 1 / (self.values + np.asarray(penalty, float)[..., None])

    def posterior(self, features, penalty, variance=0):
        """The mean of features @ theta, and its variance per unit of prior scale. The penalty may be a vector.

        What the features leave out of the prior's variance is added back.
        """
        rotated, inverse = features @ self.vectors, self.inverse(penalty)
        left_out = np.maximum(variance - (features * features).sum(1), 0)
        spread = np.asarray(penalty)[..., None] * inverse @ (rotated ** 2).T
        return self.scores * inverse @ rotated.T, spread + left_out

    def misfit(self, penalty):
        return self.squares - self.inverse(penalty) @ self.scores ** 2


class Average:
    """Ridges of unit prior variance, averaged with each other and over RATIOS by marginal likelihood."""

    def __init__(self, ridges, noise):
        self.ridges, self.noise = ridges, noise
        deviance = np.array([np.log1p(r.values / RATIOS[:, None]).sum(1) + r.misfit(RATIOS) / noise for r in ridges])
        self.weights = np.exp((deviance.min() - deviance) / 2)
        self.weights /= self.weights.sum()

    def mean(self, features):
        """There is one matrix of features for each ridge."""
        return sum(F @ (r.vectors @ (w @ r.inverse(RATIOS) * r.scores))
                   for r, w, F in zip(self.ridges, self.weights, features))

    def posterior(self, features):
        """The mean and the standard deviation."""
        mean, variance = self.mean(features), 0
        for ridge, weights, F in zip(self.ridges, self.weights, features):
            means, variances = ridge.posterior(F, RATIOS, 1.)
            variance += weights @ (variances * (self.noise / RATIOS)[:, None] + (means - mean) ** 2)
        return mean, np.sqrt(variance)


def affordable_degree(variables, n):
    """The highest total degree, and at least 1, whose polynomials number at most the root of n."""
    degree = 1
    while comb(degree + 1 + variables, variables) ** 2 <= n:
        degree += 1
    return degree
