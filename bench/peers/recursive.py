"""Epstein-Zin prices from data: penalized splines that solve each Euler equation by Newton's method.

Growth and the states have rows 0..T, and rates are logs. An equation takes a spline now (f0), next period (f1) and its
mean coefficient (level), and returns each row's residual with its derivatives in those three.
"""
import numpy as np
from scipy import linalg, sparse

from common import PENALTIES, NoConvergence, NoFinitePrice, aggregate, iid_level


def sparse_rows(places, values, width):
    starts = np.arange(len(places) + 1) * places[0].size
    return sparse.csr_matrix((values.ravel(), places.ravel(), starts), (len(places), width))


class Sieve:
    """Quadratic B-splines in one or two states, in coordinates where the second-difference penalty is diagonal."""

    def __init__(self, states):
        self.knots = 50 if len(states) == 1 else 8
        self.box, self.T = [(s.min(), s.max()) for s in states], len(states[0]) - 1
        self.free, side = 2 ** len(states), self.knots + 2
        self.size = size = side ** len(states)
        places, basis = self.local(states)
        self.B = sparse_rows(places, basis, size)
        self.B0 = self.B[:-1].T.tocsr()

        def products(other):
            return sparse_rows(places[:-1, :, None] * size + places[other, None, :],
                               basis[:-1, :, None] * basis[other, None, :], size * size).T

        self.same, self.next = products(slice(None, -1)), products(slice(1, None))
        differences = np.diff(np.eye(side), 2, axis=0)
        P = differences.T @ differences
        if len(states) == 2:
            P = np.kron(np.eye(side), P) + np.kron(P, np.eye(side))
        G = (self.same @ np.ones(self.T)).reshape(size, size)
        scale = np.trace(G) / np.trace(P)
        mass, self.V = linalg.eigh(G, G + scale * P, check_finite=False)
        self.mass = np.r_[np.clip(mass[:-self.free], 0, 1), np.ones(self.free)]
        self.roughness = (1 - self.mass) / scale
        self.penalties = PENALTIES * self.T / self.knots ** len(states)
        self.level, self.one = self.V.mean(0), self.V.T @ G.sum(1)

    def local(self, states):
        """The places and values of the basis functions that are not zero at each row."""
        n = len(states[0])
        places, basis = np.zeros((n, 1), int), np.ones((n, 1))
        for x, (lo, hi) in zip(states, self.box):
            u = (np.clip(x, lo, hi) - lo) / (hi - lo) * self.knots
            cell = np.minimum(u.astype(int), self.knots - 1)
            u = u - cell
            places = (places[:, :, None] * (self.knots + 2) + cell[:, None, None] + np.arange(3)).reshape(n, -1)
            basis = (basis[:, :, None] * np.c_[(1 - u) ** 2 / 2, .5 + u - u * u, u * u / 2][:, None]).reshape(n, -1)
        return places, basis

    def basis(self, point):
        return (sparse_rows(*self.local(np.array(point)[:, None]), self.size) @ self.V)[0]

    def values(self, theta):
        """The arguments of an equation. The level holds the log of an eigenvalue."""
        f = self.B @ (self.V @ theta)
        return f[:-1], f[1:], self.level @ theta

    def project(self, residuals):
        return self.V.T @ (self.B0 @ residuals)

    def slope(self, d0, d1, d_level):
        """The derivative of the moments, from those of the residuals."""
        M = self.V.T @ (self.same @ d0 + self.next @ d1).reshape(self.size, self.size) @ self.V
        return M + np.outer(self.project(d_level), self.level)

    def reml(self, response):
        """The place of the best penalty for a regression on the basis."""
        response = response - response.mean()
        diagonal, squares = self.mass + self.penalties[:, None] * self.roughness, response @ response
        rss = np.maximum(squares - (1 / diagonal) @ self.project(response) ** 2, 1e-14 * squares + 1e-300)
        log_det = np.log(diagonal).sum(1) - (self.size - self.free) * np.log(self.penalties)
        return int(np.argmin((self.T - self.free) * np.log(rss) + log_det))

    def solve(self, equation, penalty, theta, scale):
        """The coefficients and the Jacobian. A step moves no exponent by more than 1."""
        for _ in range(100):
            residuals, *slopes = equation(*self.values(theta))
            jacobian = np.diag(penalty * self.roughness) - self.slope(*slopes)
            step = np.linalg.solve(jacobian, self.project(residuals) - penalty * self.roughness * theta)
            moves = self.values(step)
            size = np.abs(sum(a * b for a, b in zip(slopes, moves)) / slopes[0]).max() * scale
            theta = theta + step / max(1, size)
            if np.abs(moves[0]).max() < 1e-9:
                return theta, jacobian
        raise NoConvergence


class Equations:
    """The Euler equations. Those for prices are built on `ce`, the values of the solved certainty equivalent."""

    def __init__(self, growth, dividends, beta, gamma, psi):
        self.growth, self.gap, self.zero = growth[1:], (dividends - growth)[1:], np.zeros(len(growth) - 1)
        self.beta, self.alpha, self.rho = beta, 1 - gamma, 1 - 1 / psi

    def tilted(self, surprise):
        residual = np.expm1(self.alpha * surprise) / self.alpha
        return residual, 1 + self.alpha * residual

    def long_run(self, f0, f1, level):
        residual, tilt = self.tilted(self.growth + f1 - f0 - level)
        return residual, -tilt, tilt, -tilt

    def value(self, f0, f1, level):
        v, kappa = aggregate(f1, self.beta, self.rho)
        residual, tilt = self.tilted(self.growth + v - f0)
        return residual, -tilt, tilt * kappa, self.zero

    def kernel(self, ce):
        """The tilt, the log return on wealth and kappa. The discount factor is the tilt over that return."""
        v, kappa = aggregate(ce[1], self.beta, self.rho)
        tilt = np.exp(self.alpha * (self.growth + v - ce[0]))
        return tilt, self.growth - np.log(self.beta) + self.rho * (v - ce[0]), kappa

    @staticmethod
    def eigen(tilt, log_factor):
        def equation(f0, f1, level):
            w = tilt * np.exp(log_factor + f1 - f0 - level)
            return w - tilt, -w, w, -w
        return equation

    def radius(self, tilt, wealth, kappa):
        return self.eigen(tilt, self.gap + np.log(kappa))

    def bond(self, tilt, wealth, kappa):
        return self.eigen(tilt, -wealth)

    def claim(self, tilt, wealth, kappa):
        """For ln(PD / PC)."""
        def equation(f0, f1, level):
            now, later = tilt * np.exp(self.gap - f0), kappa * np.exp(f1)
            w = now * (1 - kappa + later)
            return w - tilt, -w, now * later, self.zero
        return equation

    def bill(self, tilt, wealth, kappa):
        def equation(f0, f1, level):
            w = tilt * np.exp(f0 - wealth)
            return tilt - w, -w, self.zero, self.zero
        return equation

    def excess(self, kernel, claim, rate):
        """A response whose conditional mean is the equity premium."""
        tilt, wealth, kappa = kernel
        relative = np.exp(wealth + self.gap - claim[0] - rate[0]) * (1 - kappa + kappa * np.exp(claim[1]))
        return (1 - tilt * np.exp(rate[0] - wealth)) * (relative - 1)

    def log_permanent(self, ce, bond):
        tilt, wealth, _ = self.kernel(ce)
        return np.log(tilt) - wealth + bond[1] - bond[0] - bond[2]


def partials(f, args, j):
    """The derivatives of f in the three parts of args[j], by complex steps."""
    def bumped(i):
        return [[v + 1e-30j * ((a, b) == (j, i)) for b, v in enumerate(arg)] for a, arg in enumerate(args)]
    return [f(*bumped(i)).imag * 1e30 for i in range(3)]


class Fit:
    """Solves the equations in turn. Without a penalty, REML chooses one for the long-run equation."""

    def __init__(self, equations, states, penalty=None):
        self.equations, self.sieve = eq, S = equations, Sieve(states)
        self.theta, self.jacobian, self.values = {}, {}, {}
        self.penalty, steepness = penalty or S.penalties[-1], abs(eq.alpha)
        f = self.solve("long_run", eq.long_run, eq.growth.mean() * S.one, steepness)
        for _ in range(0 if penalty else 3):
            best = S.penalties[S.reml(f[0] + eq.long_run(*f)[0])]
            if best == self.penalty:
                break
            self.penalty = best
            f = self.solve("long_run", eq.long_run, self.theta["long_run"], steepness)
        self.stability = eq.beta * np.exp(eq.rho * f[2])
        if self.stability >= 1:
            raise NoFinitePrice("utility")
        start = self.theta["long_run"] + (iid_level(f[2], eq.beta, eq.rho) - f[0].mean()) * S.one
        tilt, wealth, kappa = kernel = eq.kernel(self.solve("value", eq.value, start, steepness))
        self.radius = np.exp(self.solve("radius", eq.radius(*kernel), 0 * S.one)[2])
        if self.radius >= 1:
            raise NoFinitePrice("dividends")
        claim = self.solve("claim", eq.claim(*kernel), np.log((1 - kappa.mean()) / (1 - self.radius)) * S.one)
        rate = self.solve("bill", eq.bill(*kernel), wealth.mean() * S.one)
        self.solve("bond", eq.bond(*kernel), -wealth.mean() * S.one)
        excess = eq.excess(kernel, claim, rate)
        diagonal = S.mass + (penalty or S.penalties[S.reml(excess)]) * S.roughness
        self.keep("premium", S.project(excess) / diagonal, np.diag(diagonal))

    def keep(self, name, theta, jacobian):
        self.theta[name], self.jacobian[name], self.values[name] = theta, jacobian, self.sieve.values(theta)
        return self.values[name]

    def solve(self, name, equation, start, scale=1):
        return self.keep(name, *self.sieve.solve(equation, self.penalty, start, scale))

    def influences(self):
        """Each row's influence on the coefficients, through every earlier step, at fixed penalties."""
        eq, S, values = self.equations, self.sieve, self.values
        X, influence = S.B[:-1] @ S.V, {}

        def add(name, residual, *parents):
            args = [values[parent] for parent in parents]
            total = X * residual(*args)[:, None]
            for j, parent in enumerate(parents):
                total += influence[parent] @ S.slope(*partials(residual, args, j)).T
            influence[name] = total @ np.linalg.inv(self.jacobian[name]).T

        for name in ("long_run", "value"):
            add(name, lambda: getattr(eq, name)(*values[name])[0])
        for name in ("radius", "claim", "bill", "bond"):
            add(name, lambda ce: getattr(eq, name)(*eq.kernel(ce))(*values[name])[0], "value")
        add("premium", lambda ce, claim, rate: eq.excess(eq.kernel(ce), claim, rate) - values["premium"][0],
            "value", "claim", "bill")
        return influence

    def entropy(self, influence):
        """That of the discount factor's permanent part, with a Newey-West standard error."""
        S, args = self.sieve, [self.values["value"], self.values["bond"]]
        terms = self.equations.log_permanent(*args)
        entropy = -terms.mean()
        for j, parent in enumerate(("value", "bond")):
            d0, d1, d_level = partials(self.equations.log_permanent, args, j)
            slope = S.V.T @ (S.B.T @ (np.r_[d0, 0] + np.r_[0, d1])) + d_level.sum() * S.level
            terms = terms + influence[parent] @ slope
        lags, terms = int(4 * (S.T / 100) ** (2 / 9)), terms - terms.mean()
        variance = terms @ terms + 2 * sum((1 - j / (lags + 1)) * (terms[j:] @ terms[:-j]) for j in range(1, lags + 1))
        return entropy, np.sqrt(variance) / S.T

    def estimates(self, *point):
        """Pairs of an estimate and its standard error."""
        eq, level, x, norm = self.equations, self.sieve.level, self.sieve.basis(point), np.linalg.norm
        influence = self.influences()
        ce, claim, rate, premium = (x @ self.theta[name] for name in ("value", "claim", "bill", "premium"))
        v, kappa = aggregate(ce, eq.beta, eq.rho)
        ratio, on_ce = kappa / (1 - kappa) * np.exp(claim), influence["value"] @ x
        return {
            "long yield": (-self.values["bond"][2], norm(influence["bond"] @ level)),
            "entropy": self.entropy(influence),
            "value": (v, kappa * norm(on_ce)),
            "price-dividend": (ratio, ratio * norm(eq.rho * on_ce + influence["claim"] @ x)),
            "risk-free": (rate, norm(influence["bill"] @ x)),
            "premium": (np.log1p(premium), norm(influence["premium"] @ x) / (1 + premium)),
            "stability": (self.stability, self.stability * abs(eq.rho) * norm(influence["long_run"] @ level)),
            "radius": (self.radius, self.radius * norm(influence["radius"] @ level)),
        }


def race_fit(growth, dividends):
    def work():
        estimates = Fit(Equations(growth, dividends, .99, 25, 1.5), [growth]).estimates(.005)
        return np.ravel(list(estimates.values())[:6])
    return work
