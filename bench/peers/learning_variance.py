"""Prices when both the mean and the variance of growth are unknown: section 3.3 of the appendix in learning.py.

The prior is normal-inverse-gamma, restricted to a box. Growth is measured from MEAN in units of SIGMA. Beliefs are a
location m and a sum of squares B; their counts n and b depend only on the quarter, which has one Layer of nodes.
"""
import math
from collections import namedtuple

import numpy as np
from numba import njit
from scipy import linalg

from common import hermite
from learning import BETA, GAMMA, HALF_WIDTH, MEAN, PSI, QUARTERS, SIGMA, iid_value, log_normal_mass, value

# The prior, as in learning.go: its degrees of freedom and its box.
DF, HALF, LOWEST, HIGHEST = 5, HALF_WIDTH / SIGMA, .01, 100.
LOG_LOWEST, LOG_HIGHEST = math.log(LOWEST), math.log(HIGHEST)

# The grid has ROWS values of B and COLUMNS of m, and reaches WIDTH standard deviations beyond the box.
ROWS, COLUMNS, WIDTH = 61, 41, 8.
LEGENDRE_NODES, LEGENDRE_WEIGHTS = np.polynomial.legendre.leggauss(24)
HERMITE_NODES, HERMITE_WEIGHTS = hermite(8)

# Row j lies at warp(ln(B / b)) = start + j * step.
Layer = namedtuple("Layer", "n b start step")


@njit(fastmath=True)
def log_mass(m, B, n, b):
    """ln of the unrestricted posterior's mass in the box, up to a constant of the layer.

    It integrates over u = ln sigma^2, where the kernel is within e^-22 of its largest value in the box.
    """
    scale = math.log(B / b)
    mode = math.log((B + n * max(abs(m) - HALF, 0.) ** 2) / b)
    x = min(max(mode, LOG_LOWEST), LOG_HIGHEST) - mode
    top = x + math.exp(-x) + 44 / b
    lo = max(-math.sqrt(2 * (top - 1)), -math.log(2 * top))
    hi = min(top, top - 1 - lo)
    for _ in range(3):
        lo -= (lo + math.exp(-lo) - top) / (1 - math.exp(-lo))
        hi -= (hi + math.exp(-hi) - top) / (1 - math.exp(-hi))
    lo, hi = max(mode + lo, LOG_LOWEST), min(mode + hi, LOG_HIGHEST)
    largest, total = -1e300, 0.
    for k in range(len(LEGENDRE_NODES)):
        u = (lo + hi + (hi - lo) * LEGENDRE_NODES[k]) / 2
        w = math.exp(-u / 2)
        f = -b / 2 * (u - scale - 1) - B * w * w / 2
        w *= math.sqrt(n)
        f += log_normal_mass((-HALF - m) * w, (HALF - m) * w)
        if f > largest:
            total = total * math.exp(max(largest - f, -700.)) + LEGENDRE_WEIGHTS[k]
            largest = f
        else:
            total += LEGENDRE_WEIGHTS[k] * math.exp(f - largest)
    return largest + math.log(total * (hi - lo))


@njit
def log_masses(m, B, n, b):
    return np.array([log_mass(m[i], B[i], n, b) for i in range(len(m))])


@njit(fastmath=True)
def warp(scale, b):
    """The rows' coordinate, which is dense near the highest variance, where the value function bends."""
    x = (scale - LOG_HIGHEST) * math.sqrt(b / 8)
    return scale + np.sign(x) * np.log(np.abs(x) + np.sqrt(1 + x * x))


@njit(fastmath=True, inline="always")
def cubic_basis(x, size):
    x = min(max(x, 0.), size - 1.)
    i = min(int(x), size - 2)
    u = x - i
    v = 1 - u
    return i, (v ** 3 / 6, 2 / 3 - u * u * (1 - u / 2), 2 / 3 - v * v * (1 - v / 2), u ** 3 / 6)


@njit(fastmath=True)
def lookup(m, B, layer, splines):
    """The values of splines[field, row, column], clamped to the grid, and which beliefs were off it."""
    n, b, start, step = layer
    out, off = np.empty((len(splines), len(m))), np.empty(len(m), np.bool_)
    for q in range(len(m)):
        # Beyond the last column, keep the sum on which the posterior of the variance depends there.
        squares = max(B[q], (B[q] + n * max(abs(m[q]) - HALF, 0.) ** 2) / (1 + WIDTH * WIDTH / b))
        z = (warp(math.log(squares / b), b) - start) / step
        x = m[q] / (HALF + WIDTH * math.sqrt(B[q] / (b * n)))
        j, down = cubic_basis(z, ROWS)
        i, across = cubic_basis((x + 1) * (COLUMNS - 1) / 2, COLUMNS)
        off[q] = z < 0 or z > ROWS - 1 or abs(x) > 1
        for f in range(len(splines)):
            total = 0.
            for a in range(4):
                total += down[a] * (across[0] * splines[f, j + a, i] + across[1] * splines[f, j + a, i + 1]
                                    + across[2] * splines[f, j + a, i + 2] + across[3] * splines[f, j + a, i + 3])
            out[f, q] = total
    return out, off


def prefilter(size):
    """The matrix from values on an even grid to cubic B-spline coefficients, with not-a-knot ends."""
    A = np.zeros((size + 2, size + 2))
    A[size, :5] = A[size + 1, -5:] = 1, -4, 6, -4, 1
    for i in range(size):
        A[i, i:i + 3] = 1 / 6, 4 / 6, 1 / 6
    return linalg.inv(A)[:, :size].copy()


ROW_FILTER, COLUMN_FILTER = prefilter(ROWS), prefilter(COLUMNS)


def grid(t):
    """The layer of quarter t, and m and B at its nodes, row by row."""
    n, b = 1. + t, float(DF + t)
    top = LOG_HIGHEST + math.log1p(WIDTH * math.sqrt(2 / b) + WIDTH ** 2 / b)
    scale = np.linspace(math.log(max((DF - 2) / b, .1)), top, 200)
    warped = warp(scale, b)
    z = np.linspace(warped[0], warped[-1], ROWS)
    scale = np.interp(z, warped, scale)
    for _ in range(3):
        scale -= (warp(scale, b) - z) / (1 + 1 / np.sqrt(8 / b + (scale - LOG_HIGHEST) ** 2))
    m = np.outer(HALF + WIDTH * np.sqrt(np.exp(scale) / n), np.linspace(-1, 1, COLUMNS))
    return Layer(n, b, z[0], z[1] - z[0]), m.ravel(), np.repeat(b * np.exp(scale), COLUMNS)


def tabulate(layer, m, B, *fields):
    """Splines of the log mass and of the fields."""
    values = np.reshape((log_masses(m, B, layer.n, layer.b), *fields), (-1, ROWS, COLUMNS))
    return ROW_FILTER @ values @ COLUMN_FILTER.T


def predict(m, B, layer, splines):
    """Growth, its probability and the next layer's fields, each by node and belief."""
    n, b, centre = layer.n - 1, layer.b - 1, np.clip(m, -HALF, HALF)
    sd = np.sqrt(np.clip((B + n * (m - centre) ** 2) / b, LOWEST, HIGHEST))
    if b >= 100:  # the tails are nearly normal
        y = centre + sd * HERMITE_NODES[:, None]
        log_weight = (np.log(HERMITE_WEIGHTS) + HERMITE_NODES ** 2 / 2)[:, None]
    else:
        u = np.linspace(-1, 1, 81)[:, None] * np.arcsinh((10 * math.sqrt(HIGHEST) + 2 * HALF) / (2 * sd))
        y, log_weight = centre + 2 * sd * np.sinh(u), np.log(np.cosh(u))
    surprise = y - m
    m1, B1 = (m + surprise / layer.n).ravel(), (B + surprise * surprise * (1 - 1 / layer.n)).ravel()
    fields, off = lookup(m1, B1, tuple(layer), splines)
    fields[0, off] = log_masses(m1[off], B1[off], layer.n, layer.b)  # the mass is never clamped
    fields = fields.reshape((-1,) + y.shape)
    log_weight = log_weight + fields[0] - (b + 1) / 2 * np.log(B1.reshape(y.shape))
    weight = np.exp(log_weight - log_weight.max(0))
    return MEAN + SIGMA * y, weight / weight.sum(0), fields[1:]


def log_expect(p, x):
    top = x.max(0)
    return top + np.log((p * np.exp(x - top)).sum(0))


def unknown_variance(horizon, quarters):
    """PC, the risk-free rate and the volatility of the log discount factor at unbiased beliefs, by quarter."""
    alpha, rho, prices = 1 - GAMMA, 1 - 1 / PSI, {}
    (layer, m, B), beyond = grid(horizon), grid(horizon + 1)
    growth, p, _ = predict(m, B, beyond[0], tabulate(*beyond))
    mean = (p * growth).sum(0)
    v = iid_value(mean, np.sqrt((p * (growth - mean) ** 2).sum(0)), alpha, BETA, rho)
    for t in range(horizon - 1, -1, -1):
        ahead = layer, tabulate(layer, m, B, v)
        layer, m, B = grid(t)
        growth, p, (v1,) = predict(m, B, *ahead)
        v = value(log_expect(p, alpha * (v1 + growth)) / alpha, BETA, rho)
        if t in quarters:
            growth, p, v1 = (x.ravel() for x in predict(np.zeros(1), np.array([DF - 2. + t]), *ahead))
            ce = log_expect(p, alpha * (v1 + growth)) / alpha
            log_discount = math.log(BETA) - GAMMA * growth + (alpha - rho) * (v1 - ce)
            volatility = math.sqrt(p @ (log_discount - p @ log_discount) ** 2)
            prices[t] = BETA / (1 - BETA) * math.exp(rho * ce), -log_expect(p, log_discount), volatility
    return [prices[t] for t in quarters]


def race_variance():
    unknown_variance(2, (0,))  # compiles
    return lambda: np.ravel(unknown_variance(1500, QUARTERS))
