"""Prices when both the mean and the variance of growth are unknown: section 3.3 of the appendix in learning.py.

The prior is normal-inverse-gamma, restricted to a box. Growth is measured from its true mean, in units of its true
sigma. Beliefs are a location m and a sum of squares B. Their counts n and b depend only on the number of draws.
"""
import math
from collections import namedtuple

import numpy as np
from numba import njit
from scipy import linalg

from common import hermite
from learning import BETA, GAMMA, HALF_WIDTH, MEAN, PSI, QUARTERS, SIGMA, deviation, iid_value, log_normal_mass, value

WIDTH = 8.  # how many standard deviations the grid reaches beyond the box
LEGENDRE_NODES, LEGENDRE_WEIGHTS = np.polynomial.legendre.leggauss(24)
HERMITE_NODES, HERMITE_WEIGHTS = hermite(8)

# The box has |mean| <= half, and ln variance from lowest to highest. A known mean has half = 0 and one column.
# Row j of the grid lies at warp(ln(B / b)) = start + j * step.
Layer = namedtuple("Layer", "n b half lowest highest start step rows columns")
Grid = namedtuple("Grid", "layer m B")


@njit(fastmath=True)
def log_mass(m, B, layer):
    """ln of the unrestricted posterior's mass in the box, up to a constant of the layer.

    It integrates over u = ln sigma^2, where the kernel is within e^-22 of its largest value in the box.
    """
    n, b, half, lowest, highest = layer[:5]
    scale = math.log(B / b)
    mode = math.log((B + n * max(abs(m) - half, 0.) ** 2) / b) if half else scale
    x = min(max(mode, lowest), highest) - mode
    top = x + math.exp(-x) + 44 / b
    lo = max(-math.sqrt(2 * (top - 1)), -math.log(2 * top))
    hi = min(top, top - 1 - lo)
    for _ in range(3):
        lo -= (lo + math.exp(-lo) - top) / (1 - math.exp(-lo))
        hi -= (hi + math.exp(-hi) - top) / (1 - math.exp(-hi))
    lo, hi = max(mode + lo, lowest), min(mode + hi, highest)
    largest, total = -1e300, 0.
    for k in range(len(LEGENDRE_NODES)):
        u = (lo + hi + (hi - lo) * LEGENDRE_NODES[k]) / 2
        w = math.exp(-u / 2)
        f = -b / 2 * (u - scale - 1) - B * w * w / 2
        if half:
            w *= math.sqrt(n)
            f += log_normal_mass((-half - m) * w, (half - m) * w)
        if f > largest:
            total = total * math.exp(max(largest - f, -700.)) + LEGENDRE_WEIGHTS[k]
            largest = f
        else:
            total += LEGENDRE_WEIGHTS[k] * math.exp(f - largest)
    return largest + math.log(total * (hi - lo))


@njit
def log_masses(m, B, layer):
    return np.array([log_mass(m[i], B[i], layer) for i in range(len(m))])


@njit(fastmath=True)
def warp(scale, b, highest):
    """The rows' coordinate, which is dense near the highest variance, where the value function bends."""
    x = (scale - highest) * math.sqrt(b / 8)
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
    n, b, half, _, highest, start, step, rows, columns = layer
    out, off = np.empty((len(splines), len(m))), np.empty(len(m), np.bool_)
    for q in range(len(m)):
        squares = B[q]
        if half:  # beyond the last column, keep the sum on which the posterior of the variance depends there
            squares = max(B[q], (B[q] + n * max(abs(m[q]) - half, 0.) ** 2) / (1 + WIDTH * WIDTH / b))
        z = (warp(math.log(squares / b), b, highest) - start) / step
        j, down = cubic_basis(z, int(rows))
        off[q] = z < 0 or z > rows - 1
        if not half:
            for f in range(len(splines)):
                out[f, q] = (down[0] * splines[f, j, 0] + down[1] * splines[f, j + 1, 0]
                             + down[2] * splines[f, j + 2, 0] + down[3] * splines[f, j + 3, 0])
            continue
        x = m[q] / (half + WIDTH * math.sqrt(B[q] / (b * n)))
        i, across = cubic_basis((x + 1) * (columns - 1) / 2, int(columns))
        off[q] |= abs(x) > 1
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


def update(m, B, y, layer, splines):
    """B and the fields after seeing y[node, belief]."""
    surprise = y - m
    m1, B1 = (m + surprise / layer.n).ravel(), (B + surprise * surprise * (1 - 1 / layer.n)).ravel()
    fields, off = lookup(m1, B1, tuple(layer), splines)
    fields[0, off] = log_masses(m1[off], B1[off], tuple(layer))  # the mass is never clamped
    return B1.reshape(y.shape), fields.reshape((-1,) + y.shape)


class Beliefs:
    """A prior with counts n and b, whose bounds on the variance are relative to the truth.

    `nodes` is the size of the rule for growth while its tails are fat.
    """

    def __init__(self, mean, sigma, half_width, n, b, bounds, rows, nodes):
        self.mean, self.sigma, self.half, self.bounds = mean, sigma, half_width / sigma, bounds
        self.n, self.b = n if half_width else 1e30, b
        self.rows, self.columns, self.nodes = rows, 41 if half_width else 1, nodes
        self.row_filter = prefilter(rows)
        self.column_filter = prefilter(self.columns) if half_width else np.ones((1, 1))

    def grid(self, t):
        """The beliefs at the nodes after t draws, row by row."""
        n, b, (lowest, highest) = self.n + t, self.b + t, map(math.log, self.bounds)
        top = highest + math.log1p(WIDTH * math.sqrt(2 / b) + WIDTH ** 2 / b)
        scale = np.linspace(math.log(max((self.b - 2) / b, .1)), top, 200)
        warped = warp(scale, b, highest)
        z = np.linspace(warped[0], warped[-1], self.rows)
        scale = np.interp(z, warped, scale)
        for _ in range(3):
            scale -= (warp(scale, b, highest) - z) / (1 + 1 / np.sqrt(8 / b + (scale - highest) ** 2))
        across = np.linspace(-1, 1, self.columns) if self.half else 0
        m = np.outer(self.half + WIDTH * np.sqrt(np.exp(scale) / n), across)
        layer = Layer(n, b, self.half, lowest, highest, z[0], z[1] - z[0], float(self.rows), float(self.columns))
        return Grid(layer, m.ravel(), np.repeat(b * np.exp(scale), self.columns))

    def tabulate(self, grid, *fields):
        """The layer, and splines of the log mass and of the fields."""
        values = np.reshape((log_masses(grid.m, grid.B, tuple(grid.layer)), *fields), (-1, self.rows, self.columns))
        return grid.layer, self.row_filter @ values @ self.column_filter.T

    def predict(self, m, B, layer, splines):
        """Growth, its probability and the next layer's fields, each by node and belief."""
        n, b, centre = layer.n - 1, layer.b - 1, np.clip(m, -self.half, self.half)
        sd = np.sqrt(np.clip((B + n * (m - centre) ** 2) / b, *self.bounds))
        if b >= 100:  # the tails are nearly normal
            y = centre + sd * HERMITE_NODES[:, None]
            log_weight = (np.log(HERMITE_WEIGHTS) + HERMITE_NODES ** 2 / 2)[:, None]
        else:
            reach = 10 * math.sqrt(self.bounds[1]) + 2 * self.half
            u = np.linspace(-1, 1, self.nodes)[:, None] * np.arcsinh(reach / (2 * sd))
            y, log_weight = centre + 2 * sd * np.sinh(u), np.log(np.cosh(u))
        B1, fields = update(m, B, y, layer, splines)
        log_weight = log_weight + fields[0] - (b + 1) / 2 * np.log(B1)
        weight = np.exp(log_weight - log_weight.max(0))
        return self.mean + self.sigma * y, weight / weight.sum(0), fields[1:]

    def terminal(self, horizon):
        """The last grid, with the predictive mean and standard deviation at its nodes."""
        grid = self.grid(horizon)
        growth, p, _ = self.predict(grid.m, grid.B, *self.tabulate(self.grid(horizon + 1)))
        mean = (p * growth).sum(0)
        return grid, mean, np.sqrt((p * (growth - mean) ** 2).sum(0))


def prior(half_width=HALF_WIDTH, rows=61, nodes=81):
    """The prior of learning.go."""
    return Beliefs(MEAN, SIGMA, half_width, 1., 5., (.01, 100.), rows, nodes)


def log_expect(p, x):
    top = x.max(0)
    return top + np.log((p * np.exp(x - top)).sum(0))


def unknown_variance(beliefs, horizon, quarters):
    """PC, the risk-free rate and the volatility of the log discount factor at unbiased beliefs, by quarter."""
    alpha, rho, prices = 1 - GAMMA, 1 - 1 / PSI, {}
    grid, mean, sd = beliefs.terminal(horizon)
    v = iid_value(mean, sd, alpha, BETA, rho)
    for t in range(horizon - 1, -1, -1):
        ahead, grid = beliefs.tabulate(grid, v), beliefs.grid(t)
        growth, p, (v1,) = beliefs.predict(grid.m, grid.B, *ahead)
        v = value(log_expect(p, alpha * (v1 + growth)) / alpha, BETA, rho)
        if t in quarters:
            growth, p, v1 = (x.ravel() for x in beliefs.predict(np.zeros(1), np.array([beliefs.b - 2 + t]), *ahead))
            ce = log_expect(p, alpha * (v1 + growth)) / alpha
            log_discount = math.log(BETA) - GAMMA * growth + (alpha - rho) * (v1 - ce)
            prices[t] = BETA / (1 - BETA) * math.exp(rho * ce), -log_expect(p, log_discount), deviation(p, log_discount)
    return [prices[t] for t in quarters]


def race_variance():
    unknown_variance(prior(), 2, (0,))  # compiles
    return lambda: np.ravel(unknown_variance(prior(), 1500, QUARTERS))
