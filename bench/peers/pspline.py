"""Penalized B-spline price-dividend ratios, after Cui, Hong and Li.

The states x have rows 0..T, and y[t] discounts from row t to row t + 1. With the basis phi now and phi+ next period,
a fit needs only G = sum w phi phi', C = sum w y phi phi+' and N = sum w y^2 phi+ phi+'.
"""
from collections import namedtuple

import numpy as np
from scipy import linalg

from common import PENALTIES, curve_answer

KNOTS, DEGREE, ORDER = 50, 2, 2
SIZE = KNOTS + DEGREE

# The tree of the races: power utility, and log growth that is a Gaussian AR(1).
BETA, GAMMA, MEAN, RHO, SIGMA = .96, 2.5, .0179, -.139, .0348

# influence() is the matrix that turns the moments into the coefficients.
Solution = namedtuple("Solution", "coefficients penalty edf influence gcv operator", defaults=(None, None))


def local_basis(x, lo, hi):
    """The cell of each x, and the B-splines that are not zero there."""
    u = (np.clip(x, lo, hi) - lo) / (hi - lo) * KNOTS
    cell = np.minimum(u.astype(np.intp), KNOTS - 1)
    u -= cell
    basis = [np.ones_like(u)]
    for d in range(1, DEGREE + 1):
        basis = [(((u + (d - j)) * basis[j - 1] if j else 0) + ((j + 1 - u) * basis[j] if j < d else 0)) / d
                 for j in range(d + 1)]
    return cell, basis


def spline(coefficients, cell, basis):
    return sum(coefficients[j:][cell] * b for j, b in enumerate(basis))


def gram(cell, basis, weights):
    """The banded matrix sum w phi phi'."""
    upper, cells = np.zeros((SIZE, SIZE)), np.arange(KNOTS)
    for j in range(len(basis)):
        weighted = weights * basis[j]
        for k in range(j, len(basis)):
            upper[cells + j, cells + k] += np.bincount(cell, weighted * basis[k], KNOTS)
    return upper + np.triu(upper, 1).T


def statistics(cell, basis, y, weights):
    """G, C and N."""
    now, later = [b[:-1] for b in basis], [b[1:] for b in basis]
    pair, wy = cell[:-1] * KNOTS + cell[1:], weights * y
    C = np.zeros((SIZE, SIZE))
    for j, b0 in enumerate(now):
        b0 = b0 * wy
        for k, b1 in enumerate(later):
            C[j:j + KNOTS, k:k + KNOTS] += np.bincount(pair, b0 * b1, KNOTS * KNOTS).reshape(KNOTS, KNOTS)
    return gram(cell[:-1], now, weights), C, gram(cell[1:], later, wy * y)


def pencil(S, P):
    """s, r and V with V'SV = diag(s) and V'PV = diag(r). S may be singular."""
    scale = np.trace(S) / np.trace(P)
    s, V = linalg.eigh(S, S + scale * P, check_finite=False)
    s = np.clip(s, 0, 1)
    s[-ORDER:] = 1
    return s, (1 - s) / scale, V


def galerkin(G, C, N, P, T, penalties):
    """Solves (G - C + penalty P) a = C 1, with the penalty from three rounds of REML on y (1 + f(x+))."""
    s, r, V = pencil(G, P)
    diagonal, VC = s + penalties[:, None] * r, V.T @ C
    VCV, target, inverse = VC @ V, VC.sum(1), 1 / diagonal

    def solve(k):
        return V @ np.linalg.solve(np.eye(SIZE) - VCV * inverse[k, :, None], target * inverse[k])

    k = len(penalties) - 1
    a = solve(k)
    log_det = np.log(diagonal).sum(1) - (SIZE - ORDER) * np.log(penalties)
    for _ in range(3):
        u, squares = VC @ (1 + a), (1 + a) @ N @ (1 + a)
        rss = np.maximum(squares - inverse @ (u * u), 1e-14 * squares)
        best = int(np.argmin((T - ORDER) * np.log(rss) + log_det))
        if best == k:
            break
        k, a = best, solve(best)
    A = VCV * inverse[k, :, None]

    def influence():
        return V @ np.linalg.solve(np.eye(SIZE) - A, V.T * inverse[k, :, None])

    return Solution(a, penalties[k], s @ inverse[k], influence, operator=(A, V, diagonal[k]))


def two_stage(G, C, N, P, T, penalties, structural):
    """The paper's 2SLS, with the penalty by GCV on the second stage's residual or on the structural one."""
    b = C.sum(1)
    root = np.linalg.cholesky(G + 1e-10 * T / SIZE * np.eye(SIZE))
    whitened = linalg.solve_triangular(root, np.c_[G - C, b], lower=True)
    W, w = whitened[:, :-1], whitened[:, -1]
    s, r, V = pencil(W.T @ W, P)
    z, diagonal = V.T @ (W.T @ w), s + penalties[:, None] * r
    theta, edf = z / diagonal, (s / diagonal).sum(1)
    if structural:
        quadratic = (theta @ (V.T @ (G - C - C.T + N) @ V) * theta).sum(1)
        rss = N.sum() - 2 * theta @ (V.T @ (b - N.sum(1))) + quadratic
    else:
        rss = N.sum() - (theta * (2 * z - s * theta)).sum(1)
    gcv = rss / (T - edf) ** 2
    k = int(np.argmin(gcv))

    def influence():
        return V / diagonal[k] @ V.T @ linalg.solve_triangular(root, W, lower=True, trans="T").T

    return Solution(V @ theta[k], penalties[k], edf[k], influence, gcv=gcv[k])


class Fit:
    """The method is "default" (reweighted Galerkin), "unweighted", "two-stage" or "structural"."""

    def __init__(self, x, y, method="default", penalty=None):
        T = len(y)
        self.y, self.box, self.weights, self.gain = y, (x.min(), x.max()), np.ones(T), 0
        self.cell, self.basis = local_basis(x, *self.box)
        differences = np.diff(np.eye(SIZE), ORDER, axis=0)
        penalties = PENALTIES * T / KNOTS if penalty is None else np.array([float(penalty)])
        setting = differences.T @ differences, T, penalties
        sums = statistics(self.cell, self.basis, y, self.weights)
        if method in ("two-stage", "structural"):
            self.solution = two_stage(*sums, *setting, method == "structural")
            return
        self.pilot = self.solution = galerkin(*sums, *setting)
        if method == "unweighted":
            return
        f = self.fitted()
        size, squares = np.abs(f[:-1]), (y * (1 + f[1:]) - f[:-1]) ** 2
        weights = (1 + np.maximum(size, size.mean() / 4)) ** -2.0
        weights /= weights.mean()
        self.gain = np.log(squares.sum() / (weights @ squares)) + np.log(weights).mean()
        if self.gain > 0:  # the weights fit better
            self.weights = weights
            self.solution = galerkin(*statistics(self.cell, self.basis, y, weights), *setting)

    def at(self, x):
        return spline(self.solution.coefficients, *local_basis(x, *self.box))

    def fitted(self):
        return spline(self.solution.coefficients, self.cell, self.basis)

    def std_err(self, x):
        """The sandwich standard error, at a fixed penalty and weights."""
        f, influence = self.fitted(), self.solution.influence()
        errors = self.weights * (self.y * (1 + f[1:]) - f[:-1])
        covariance = influence @ gram(self.cell[:-1], [b[:-1] for b in self.basis], errors * errors) @ influence.T
        cell, basis = local_basis(x, *self.box)
        return np.sqrt(sum(covariance[cell + j, cell + k] * a * b
                           for j, a in enumerate(basis) for k, b in enumerate(basis)))

    def radius(self):
        """The largest real eigenvalue of the unweighted (G + penalty P)^-1 C, and its standard error."""
        A, V, diagonal = self.pilot.operator
        values, lefts, rights = linalg.eig(A, left=True)
        k = np.argmax(np.where(np.abs(values.imag) < 1e-9, values.real, -np.inf))
        radius, left, right = values[k].real, lefts[:, k].real, rights[:, k].real
        test = spline(V @ (left / diagonal), self.cell, self.basis)
        f = spline(V @ right, self.cell, self.basis)
        return radius, np.linalg.norm(test[:-1] * (self.y * f[1:] - radius * f[:-1])) / abs(left @ right)


def discount(growth):
    return BETA * np.exp((1 - GAMMA) * growth)


def strips(rho):
    """The log price of each dividend strip is drift + risk + loading (growth - MEAN)."""
    power = 1 - GAMMA
    drift, half_variance = np.log(BETA) + power * MEAN, .5 * (power * SIGMA / (1 - rho)) ** 2
    i = np.arange(1, 200 + int(-40 / (drift + half_variance)))
    decay = rho * (1 - rho ** i) / (1 - rho)
    risk = half_variance * (i - 2 * decay + rho ** 2 * (1 - rho ** (2 * i)) / (1 - rho ** 2))
    return i * drift, risk, power * decay


def exact_ratio(x, rho=RHO):
    drift, risk, loading = strips(rho)
    return np.exp(drift + risk + np.multiply.outer(x - MEAN, loading)).sum(-1)


def race_fit(x, at):
    def work():
        fit = Fit(x, discount(x[1:]))
        return curve_answer(fit.at(at), fit.std_err(at))
    return work


def race_study(samples):
    grid = np.linspace(-.45, .55, 2000)
    truth = exact_ratio(grid)

    def error(x):
        return np.mean((Fit(x, discount(x[1:])).fitted() - np.interp(x, grid, truth))[:-1] ** 2)
    return lambda: [error(x) for x in samples.reshape(400, -1)]
