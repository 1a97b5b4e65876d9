"""Prices in a Lucas tree by Simoni's Bayesian estimators, densely and at low rank.

Output y has rows 0..T, and the discount factor from y to y' is now(y) later(y'). The prices p at the rows satisfy
r = A p + noise, where r is the smoothed discounted dividend. Estimators return a mean and a standard deviation at x.
"""
import numpy as np
from scipy import linalg, special, stats
from scipy.spatial.distance import cdist

from common import curve_answer
from gaussian import (Average, Ridge, affordable_degree, condition, gauss, nadaraya_watson, pivoted_cholesky,
                      polynomial, rows, smoothing)

# The preferences and tuning, as in bayes.go.
BETA, GAMMA = .97, .3
BANDWIDTH, ALPHA, NOISE = .1, 1e-4, .0176
prior_mean = polynomial(-108, 160)


def now(y):
    return y ** GAMMA


def later(y):
    return BETA * y ** -GAMMA


def prior_kernel(x, y):
    return np.exp(-cdist(rows(x), rows(y)))


def prior_times(y, V):
    """prior_kernel(y, y) @ V by running sums, in time linear in the rows."""
    order = np.argsort(y)
    u, S = np.exp(y[order] - y.mean())[:, None], V[order]
    product = np.empty_like(V)
    product[order] = np.cumsum(u * S, 0) / u + u * np.cumsum((S / u)[::-1], 0)[::-1] - S
    return product


def triangle(tall):
    """R of the QR decomposition, without forming Q."""
    return linalg.qr(tall, mode="raw")[1]


class Dense:
    """The paper's formulas, with T x T matrices."""

    def __init__(self, y):
        self.y, self.T = y, len(y) - 1

    def forward(self, x):
        """The pricing operator, from values at rows 1..T to prices at x."""
        return now(x)[:, None] * nadaraya_watson(x, self.y[:-1], BANDWIDTH) * later(self.y[1:])

    def backward(self, x):
        """Its adjoint, after smoothing."""
        y = self.y
        smoother = nadaraya_watson(y[:-1], y[:-1], BANDWIDTH) * now(y[:-1])
        return (later(x)[:, None] * nadaraya_watson(x, y[1:], BANDWIDTH)) @ smoother

    def equation(self):
        """A and r."""
        K, A = self.forward(self.y[:-1]), np.eye(self.T, self.T + 1)
        A[:, 1:] -= K
        return A, K @ self.y[1:]

    def classical(self, x):
        """The classical solution alone."""
        dividend = self.y[1:]
        K = self.forward(dividend)
        return self.forward(x) @ (dividend + linalg.solve(np.eye(self.T) - K, K @ dividend))

    def classical_errors(self, x):
        """Its sandwich standard error, and the mean squared Euler residual."""
        y, prices, K = self.y, self.classical(self.y), self.forward(self.y[1:])
        errors = later(y[1:]) * (y[1:] + prices[1:]) - prices[:-1] / now(y[:-1])
        gain = (self.forward(x) + linalg.solve(np.eye(self.T) - K.T, self.forward(x).T).T @ K) / later(y[1:])
        return np.sqrt(gain ** 2 @ errors ** 2), np.mean((now(y[:-1]) * errors) ** 2)

    def projected(self):
        """The projected equation: its operator, the covariances of its noise and its signal, and its data."""
        (A, r), F = self.equation(), self.backward(self.y[1:])
        H = F @ A
        return H, F @ F.T, H @ prior_kernel(self.y, self.y) @ H.T / self.T, F @ r - H @ prior_mean(self.y)

    def tikhonov(self, x, alpha, noise, hilbert=False):
        """Equation 16, or equation 17 in the Hilbert scale with s = 1."""
        T, y = self.T, self.y
        H, G, signal, data = self.projected()
        covariance, cross = noise / T * G + signal, prior_kernel(x, y) @ H.T / np.sqrt(T)
        if hilbert:
            values, vectors = linalg.eigh(prior_kernel(y[1:], y[1:]) / T)
            S = vectors * np.sqrt(np.maximum(values, 0))
            covariance, cross, data = S.T @ covariance @ S, cross @ S, S.T @ data
        shift, sd = condition(covariance + alpha * np.eye(T), cross, data / np.sqrt(T), 1.)
        return prior_mean(x) + shift, sd

    def student(self, x, alpha, df, squares, count):
        """Section 6, from the `count` leading eigenvalues. It also returns the noise."""
        _, G, signal, data = self.projected()
        values, vectors = linalg.eigh(G / self.T + signal, subset_by_index=[self.T - count, self.T - 1])
        noise = (squares + np.sum((vectors.T @ data) ** 2 / self.T / values)) / (df + count - 2)
        mean, sd = self.tikhonov(x, alpha, 1.)
        return mean, sd * np.sqrt(noise), noise

    def gprior(self, x, alpha, noise):
        (A, r), Fx, scale = self.equation(), self.backward(x), noise / alpha
        AF = A @ self.backward(self.y)
        shift, sd = condition(scale * (AF @ AF.T) + noise * np.eye(self.T), scale * Fx @ AF.T,
                              r - A @ prior_mean(self.y), scale * (Fx * Fx).sum(1))
        return prior_mean(x) + shift, sd


class LowRank:
    """The same estimators with the smoothing kernel as ZZ', so that the pricing operator is U @ Vt."""

    def __init__(self, y):
        self.y, self.T = y, len(y) - 1
        self.Z, self.features = pivoted_cholesky(smoothing(BANDWIDTH), y)
        self.Z0, self.Z1 = self.Z[:-1], self.Z[1:]
        self.normalized = self.Z / (self.Z @ self.Z0.sum(0))[:, None]
        self.U, self.Vt = now(y)[:, None] * self.normalized, self.Z0.T * later(y[1:])
        self.r = self.U[:-1] @ (self.Vt @ y[1:])

    def apply(self, f):
        """A @ f."""
        return f[:-1] - self.U[:-1] @ (self.Vt @ f[1:])

    def core(self):
        """The adjoint is left(x, Z) @ core()."""
        return (self.Z1.T @ self.normalized[:-1]) @ self.Z0.T * now(self.y[:-1])

    def left(self, x, Z):
        return (later(x) / (Z @ self.Z1.sum(0)))[:, None] * Z

    def classical(self, x):
        y = self.y
        prices = self.U @ linalg.solve(np.eye(len(self.Vt)) - self.Vt @ self.U[1:], self.Vt @ y[1:])
        Z = self.features(x)
        return now(x) * (Z @ (self.Vt @ (y[1:] + prices[1:]))) / (Z @ self.Z0.sum(0))

    def tikhonov(self, x, alpha, noise):
        T, y = self.T, self.y
        B = triangle(self.left(y[1:], self.Z1)) @ self.core()
        H = np.c_[B, np.zeros(len(B))]
        H[:, 1:] -= B @ self.U[:-1] @ self.Vt
        values, vectors = linalg.eigh(noise / T * (B @ B.T) + H @ prior_times(y, H.T) / T)
        data = vectors.T @ (B @ self.r - H @ prior_mean(y)) / np.sqrt(T)
        cross = prior_kernel(x, y) @ H.T / np.sqrt(T) @ vectors
        inverse = 1 / (values + alpha)
        return prior_mean(x) + cross @ (data * inverse), np.sqrt(np.maximum(1 - cross ** 2 @ inverse, 0))

    def gprior(self, x, alpha, noise):
        root = triangle(self.core().T).T
        ridge = Ridge(self.apply(self.left(self.y, self.Z) @ root), self.r - self.apply(prior_mean(self.y)))
        shift, variance = ridge.posterior(self.left(x, self.features(x)) @ root, alpha)
        return prior_mean(x) + shift, np.sqrt(noise / alpha * variance)


def default(x, y):
    """The library's default: Euler errors are orthogonal to polynomials in the state. It also returns the noise."""
    discount = now(y[:-1]) * later(y[1:])
    data = discount * y[1:]
    scores = special.ndtri(stats.rankdata(y[:-1]) / len(y))
    powers = np.vander(scores, min(affordable_degree(1, len(data)), 6) + 1, increasing=True)
    Q = linalg.qr(powers, mode="economic")[0]
    ridges, at_rows, at_x = [], [], []
    for multiple in (1, 2, 4, 8, 16, 32):
        Z, features = pivoted_cholesky(gauss(multiple * y.std(ddof=1)), y)
        at_rows.append(Z[:-1] - discount[:, None] * Z[1:])
        at_x.append(features(x))
        ridges.append(Ridge(Q.T @ at_rows[-1], Q.T @ data))
    noise = np.var(data)
    for _ in range(3):
        noise = np.mean((data - Average(ridges, noise).mean(at_rows)) ** 2)
    return (*Average(ridges, noise).posterior(at_x), noise)


def race_default(y, at):
    return lambda: curve_answer(*default(at, y)[:2])


def race_classical(y, at):
    return lambda: LowRank(y).classical(at)


def race_classical_dense(y, at):
    return lambda: Dense(y).classical(at)


def race_tikhonov(y, at):
    return lambda: curve_answer(*LowRank(y).tikhonov(at, ALPHA, NOISE))


def race_tikhonov_dense(y, at):
    return lambda: curve_answer(*Dense(y).tikhonov(at, ALPHA, NOISE))


def race_gprior(y, at):
    return lambda: curve_answer(*LowRank(y).gprior(at, ALPHA, NOISE))


def race_gprior_dense(y, at):
    return lambda: curve_answer(*Dense(y).gprior(at, ALPHA, NOISE))
