"""Textbook solvers for the price-dividend ratio of pspline.py's tree, at any persistence rho of growth.

Each returns the ratio as a function of growth, but for the chains, which give it at their states.
"""
from math import factorial

import numpy as np
from numpy.polynomial import chebyshev, legendre, polynomial
from scipy.special import ndtr

from common import NoConvergence, hermite
from pspline import MEAN, SIGMA, discount, exact_ratio, strips


def stationary_sd(rho):
    return SIGMA / np.sqrt(1 - rho ** 2)


def perturbation(rho, order):
    """To this total order in growth and sigma, about the steady state without risk."""
    drift, risk, loading = strips(rho)
    terms = [sum(np.exp(drift) @ (loading ** k * risk ** j) / factorial(j) for j in range((order - k) // 2 + 1))
             / factorial(k) for k in range(order + 1)]
    return lambda x: polynomial.polyval(x - MEAN, terms)


def projection(rho, degree, width):
    """Chebyshev collocation within `width` standard deviations of the mean."""
    half, (z, w), u = width * stationary_sd(rho), hermite(20), chebyshev.chebpts1(degree + 1)
    later = rho * u[:, None] + SIGMA * z / half
    y = discount(MEAN + half * later) * w
    system = chebyshev.chebvander(u, degree) - np.einsum("ij,ijk->ik", y, chebyshev.chebvander(later, degree))
    coefficients = np.linalg.solve(system, y.sum(1))
    return lambda x: chebyshev.chebval((x - MEAN) / half, coefficients)


def chain_ratios(growth, transition):
    K = transition * discount(growth)
    return np.linalg.solve(np.eye(len(K)) - K, K.sum(1))


def tauchen(rho, n):
    x = np.linspace(-3, 3, n) * stationary_sd(rho)
    edges = np.r_[-np.inf, (x[1:] + x[:-1]) / 2, np.inf]
    return chain_ratios(MEAN + x, np.diff(ndtr((edges - rho * x[:, None]) / SIGMA)))


def tauchen_hussey(rho, n):
    z, w = hermite(n)
    P = w * np.exp(rho * np.outer(z, z))
    return chain_ratios(MEAN + SIGMA * z, P / P.sum(1, keepdims=True))


def rouwenhorst(rho, n):
    stay, P = (1 + rho) / 2, np.ones((1, 1))
    for size in range(2, n + 1):
        larger = np.zeros((size, size))
        larger[:-1, :-1] += stay * P
        larger[1:, 1:] += stay * P
        larger[:-1, 1:] += (1 - stay) * P
        larger[1:, :-1] += (1 - stay) * P
        larger[1:-1] /= 2
        P = larger
    return chain_ratios(MEAN + np.linspace(-1, 1, n) * stationary_sd(rho) * np.sqrt(n - 1), P)


def parameterized_expectations(x, order, rho=None):
    """The fixed point of fitting exp(polynomial) to the payoff on a path, or to its expectation if rho is given."""
    def powers(v):
        return polynomial.polyvander((v - x.mean()) / x.std(), order)

    later, weights = x[1:, None], 1
    if rho is not None:
        z, weights = hermite(20)
        later = MEAN + rho * (x[:-1, None] - MEAN) + SIGMA * z
    y, Z, Z_later = discount(later) * weights, powers(x[:-1]), powers(later)
    a = np.r_[np.log(5.), np.zeros(order)]
    for _ in range(200):
        f, payoff = np.exp(Z @ a), y * np.exp(Z_later @ a)
        slope = Z * f[:, None]
        step = np.linalg.solve(slope.T @ (slope - np.einsum("ij,ijk->ik", payoff, Z_later)),
                               slope.T @ ((y + payoff).sum(1) - f))
        a = a + step / max(1, 4 * abs(step).max())
        if abs(step).max() < 1e-11:
            return lambda v: np.exp(powers(v) @ a)
    raise NoConvergence


def threshold():
    """The ratio in the paper's model B.2, by quadrature on each side of the threshold, and the spectral radius."""
    z, w = legendre.leggauss(200)
    nodes, weights = np.r_[z - 1, z + 1] * .4, np.r_[w, w] * .4

    def kernel(x):
        sd = np.where(x > 0, SIGMA, 2 * SIGMA)[:, None]
        shock = (nodes - MEAN - (np.where(x > 0, .8, -.139) * x)[:, None]) / sd
        return np.exp(-shock * shock / 2) / (sd * np.sqrt(2 * np.pi)) * (weights * discount(nodes))

    K = kernel(nodes)
    ratios = np.linalg.solve(np.eye(len(K)) - K, K.sum(1))
    return lambda x: kernel(x) @ (1 + ratios), abs(np.linalg.eigvals(K)).max()


def squared_error(ratio, rho):
    """Its mean under the stationary law."""
    z, w = hermite(60)
    x = MEAN + stationary_sd(rho) * z
    return w @ (ratio(x) - exact_ratio(x, rho)) ** 2
