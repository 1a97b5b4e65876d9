"""The calibrated economies: long-run risk, habit, and growth on a finite chain.

Rates are logs per period, and ratios are to one period's flow. An economy's paths() yields, for each period and for
many samples at once, ln PD, the risk-free rate, and the growth of consumption and of dividends into the next period.
"""
from collections import namedtuple

import numpy as np
from numpy.polynomial import chebyshev, legendre
from scipy.optimize import brentq
from scipy.special import expit, ndtr

from common import NoConvergence, NoFinitePrice, aggregate, hermite, iid_level

Prices = namedtuple("Prices", "wealth_consumption price_dividend risk_free premium")

RiskParameters = namedtuple("RiskParameters", "beta gamma psi mu rho phi_e sigma nu sigma_w mu_d leverage phi_d pi")
BANSAL_YARON = RiskParameters(.998, 10, 1.5, .0015, .979, .044, .0078, .987, 2.3e-6, .0015, 3, 4.5, 0)
BANSAL_KIKU_YARON = RiskParameters(.9989, 10, 1.5, .0015, .975, .038, .0072, .999, 2.8e-6, .0015, 2.5, 5.96, 2.6)

HabitParameters = namedtuple("HabitParameters", "gamma mu sigma phi rf sigma_d corr")
HABIT_WEALTH = HabitParameters(2, .0189 / 12, .015 / 12 ** .5, .87 ** (1 / 12), .0094 / 12, .015 / 12 ** .5, 1)
HABIT_MARKET = HABIT_WEALTH._replace(sigma_d=.112 / 12 ** .5, corr=.2)


def certainty_equivalent(alpha, weights, u, axes):
    """ln E exp(alpha u) / alpha, and the tilted weights."""
    middle = (weights * u).sum(axes, keepdims=True)
    tilted = weights * np.exp(alpha * (u - middle))
    total = tilted.sum(axes, keepdims=True)
    return (middle + np.log(total) / alpha).squeeze(axes), tilted / total


def newton(equation, x):
    """The equation returns its residual and the negative of its Jacobian."""
    for _ in range(60):
        residual, jacobian = equation(x)
        step = np.linalg.solve(jacobian, residual)
        x = x + step
        if np.abs(step).max() < 1e-9:
            return x
    raise NoConvergence


def first_root(f, grid):
    """Where f first falls through zero."""
    with np.errstate(all="ignore"):
        y = np.array([f(z) for z in grid])
    falls = np.flatnonzero((y[:-1] > 0) & (y[1:] <= 0))
    if not len(falls):
        raise NoFinitePrice("the log-linear equation has no root")
    return brentq(f, grid[falls[0]], grid[falls[0] + 1], xtol=1e-14)


class RiskEconomy:
    """Long-run risk, whose states are expected growth x and the variance s.

    `linear_ce` is the Campbell-Shiller certainty equivalent, as coefficients on (1, x, s - sigma^2).
    """

    def __init__(self, p):
        self.p, self.alpha, self.rho, self.variance = p, 1 - p.gamma, 1 - 1 / p.psi, p.sigma ** 2
        half = self.alpha / 2
        load = half * (1 + (p.phi_e / (1 - p.rho)) ** 2)
        growth = p.mu + load * self.variance + half * (load * p.sigma_w / (1 - p.nu)) ** 2
        self.stability = p.beta * np.exp(self.rho * growth)
        if self.stability >= 1:
            raise NoFinitePrice("utility")

        def update(ce):
            v, kappa = aggregate(ce, p.beta, self.rho)
            on_x = 1 / (1 - kappa * p.rho)
            risk = half * (1 + (kappa * on_x * p.phi_e) ** 2)
            on_s = risk / (1 - kappa * p.nu)
            return v + p.mu + risk * self.variance + half * (kappa * on_s * p.sigma_w) ** 2, on_x, on_s

        self.linear_ce = update(first_root(lambda ce: update(ce)[0] - ce, np.linspace(-40, 40, 81)))

    def linear(self, coefficients, x, s):
        return coefficients[0] + coefficients[1] * x + coefficients[2] * (s - self.variance)

    def wealth(self, ce):
        return self.p.beta / (1 - self.p.beta) * np.exp(self.rho * ce)

    def paths(self, rng, n, periods):
        p, x, s = self.p, np.zeros(n), np.full(n, self.variance)
        for t in range(-int(5 / (1 - max(p.nu, p.rho))), periods + 1):
            sd, (e, w) = np.sqrt(s), rng.standard_normal((2, n))
            if t >= 0:
                eta, u = rng.standard_normal((2, n))
                dividends = p.mu_d + p.leverage * x + sd * (p.pi * eta + p.phi_d * u)
                yield (*self.ratio_and_rate(x, s), p.mu + x + sd * eta, dividends)
            x = p.rho * x + p.phi_e * sd * e
            s = np.maximum(self.variance + p.nu * (s - self.variance) + p.sigma_w * w, 0)


class LogLinear(RiskEconomy):
    """The Campbell-Shiller solution."""

    def __init__(self, p):
        super().__init__(p)
        s, aversion, kappa = self.variance, self.alpha - self.rho, aggregate(self.linear_ce[0], p.beta, self.rho)[1]
        news_x, news_s = kappa * self.linear_ce[1] * p.phi_e, kappa * self.linear_ce[2] * p.sigma_w
        price_x, price_s = -aversion * news_x, -aversion * news_s
        rate_s = aversion * self.alpha / 2 * (1 + news_x ** 2) - (p.gamma ** 2 + price_x ** 2) / 2
        rate = p.mu / p.psi - np.log(p.beta) + rate_s * s + aversion * self.alpha / 2 * news_s ** 2 - price_s ** 2 / 2
        self.rate = rate, 1 / p.psi, rate_s

        def market(log_ratio):
            """The Euler error, and the coefficients of ln PD and of the premium."""
            k = expit(log_ratio)
            on_x = (p.leverage - 1 / p.psi) / (1 - k * p.rho)
            beta_x = k * on_x * p.phi_e
            premium_s = p.gamma * p.pi + price_x * beta_x
            own = (p.pi ** 2 + p.phi_d ** 2 + beta_x ** 2) / 2 - premium_s
            on_s = (own - rate_s) / (1 - k * p.nu)
            beta_s = k * on_s * p.sigma_w
            error = np.log1p(np.exp(-log_ratio)) + p.mu_d - rate + own * s + beta_s ** 2 / 2 - price_s * beta_s
            return error, (log_ratio, on_x, on_s), (premium_s * s + price_s * beta_s, 0, premium_s)

        _, self.log_ratio, self.premium = market(first_root(lambda z: market(z)[0], np.linspace(0, 14, 29)))

    def ratio_and_rate(self, x, s):
        return self.linear(self.log_ratio, x, s), self.linear(self.rate, x, s)

    def at(self, x, s):
        log_ratio, rate = self.ratio_and_rate(x, s)
        wealth = self.wealth(self.linear(self.linear_ce, x, s))
        return Prices(wealth, np.exp(log_ratio), rate, self.linear(self.premium, x, s))


class LongRunRisk(RiskEconomy):
    """Chebyshev collocation of ce and ln PD. The variance is censored at zero, and far above its mean."""

    def __init__(self, p):
        super().__init__(p)
        fear = abs(self.alpha * self.linear_ce[2]) * p.sigma_w ** 2 / (1 - p.nu)  # the shift in the priced variance
        spread = 8 * p.sigma_w / np.sqrt(1 - p.nu ** 2)
        self.low, self.top = max(0, self.variance - spread), self.variance + (fear + spread)
        self.half = 4 * p.phi_e * np.sqrt(self.top / (1 - p.rho ** 2))
        self.shape = 8, int(4 * np.sqrt((self.top - self.low) / p.sigma_w))
        self.rules = hermite(7), legendre.leggauss(24)
        x = self.half * chebyshev.chebpts1(self.shape[0])
        s = self.low + (self.top - self.low) * (chebyshev.chebpts1(self.shape[1]) + 1) / 2
        B = np.kron(self.basis_x(x), self.basis_s(s))
        x, s = (a.ravel() for a in np.meshgrid(x, s, indexing="ij"))
        weights, Bx, Bs = self.next_states(x, s)

        def slope(t):
            return (Bx.transpose(0, 2, 1) @ t @ Bs).reshape(len(x), -1)

        def value(a):
            v, kappa = aggregate(self.ahead(a, Bx, Bs), p.beta, self.rho)
            ce, tilt = certainty_equivalent(self.alpha, weights, v, (1, 2))
            return ce + p.mu + x + self.alpha / 2 * s - B @ a, B - slope(tilt * kappa)

        self.ce = newton(value, np.linalg.solve(B, self.linear(self.linear_ce, x, s)))
        bond, cash = self.discount(x, s, weights, B @ self.ce, self.ahead(self.ce, Bx, Bs))
        priced = bond * (cash * np.exp(-p.gamma * p.pi * s))[:, None, None]

        def market(b):
            ratio = np.exp(self.ahead(b, Bx, Bs))
            price = (priced * (1 + ratio)).sum((1, 2))
            return np.log(price) - B @ b, B - slope(priced * ratio) / price[:, None]

        self.log_ratio = newton(market, self.rho * self.ce + np.log(self.wealth(0)) * (np.arange(len(x)) == 0))
        self.rate = np.linalg.solve(B, -np.log(bond.sum((1, 2))))

    def basis_x(self, x):
        return chebyshev.chebvander(x / self.half, self.shape[0] - 1)

    def basis_s(self, s):
        u = 2 * (s - self.low) / (self.top - self.low) - 1
        return chebyshev.chebvander(np.clip(u, -1, 1), self.shape[1] - 1)

    def next_states(self, x, s):
        """Weights of next month's states, and both bases there. The two censoring points are atoms."""
        p, ((e, x_weights), (z, w)) = self.p, self.rules
        centre = (self.variance + p.nu * (s - self.variance))[:, None]
        lo, hi = (np.clip((bound - centre) / p.sigma_w, -7, 7) for bound in (self.low, self.top))
        z = (lo + hi) / 2 + (hi - lo) / 2 * z
        w = w * np.exp(-z * z / 2)
        w = np.c_[ndtr(lo), w * (ndtr(hi) - ndtr(lo)) / w.sum(1, keepdims=True), ndtr(-hi)]
        return (x_weights[:, None] * w[:, None], self.basis_x(p.rho * x[:, None] + p.phi_e * np.sqrt(s)[:, None] * e),
                self.basis_s(centre + p.sigma_w * np.c_[lo, z, hi]))

    def ahead(self, coefficients, Bx, Bs):
        return Bx @ coefficients.reshape(self.shape) @ Bs.transpose(0, 2, 1)

    def evaluate(self, x, s, *functions):
        Bx, Bs = self.basis_x(x), self.basis_s(s)
        return [((Bx @ coefficients.reshape(self.shape)) * Bs).sum(-1) for coefficients in functions]

    def discount(self, x, s, weights, ce, ce_ahead):
        """The price of each next state, and expected dividend growth. The growth shocks integrate exactly."""
        p = self.p
        surprise = aggregate(ce_ahead, p.beta, self.rho)[0] - ce[:, None, None]
        power = p.beta * np.exp(-p.gamma * (p.mu + x) + p.gamma ** 2 / 2 * s)
        cash = np.exp(p.mu_d + p.leverage * x + (p.pi ** 2 + p.phi_d ** 2) / 2 * s)
        return weights * np.exp((self.alpha - self.rho) * surprise) * power[:, None, None], cash

    def ratio_and_rate(self, x, s):
        return self.evaluate(x, s, self.log_ratio, self.rate)

    def at(self, x, s):
        x, s = np.array([x], float), np.array([s], float)
        (ce, log_ratio), (weights, Bx, Bs) = self.evaluate(x, s, self.ce, self.log_ratio), self.next_states(x, s)
        bond, cash = self.discount(x, s, weights, ce, self.ahead(self.ce, Bx, Bs))
        rate, payoff = -np.log(bond.sum()), cash[0] * (weights * (1 + np.exp(self.ahead(self.log_ratio, Bx, Bs)))).sum()
        return Prices(self.wealth(ce[0]), np.exp(log_ratio[0]), rate, np.log(payoff) - log_ratio[0] - rate)


class HabitEconomy:
    """One claim in Campbell and Cochrane's economy, whose state s is the log surplus ratio."""
    SHOCKS = np.linspace(-8, 8, 41)
    WEIGHTS = np.exp(-SHOCKS ** 2 / 2) / np.exp(-SHOCKS ** 2 / 2).sum()

    def __init__(self, p):
        self.p, self.surplus = p, p.sigma * np.sqrt(p.gamma / (1 - p.phi))
        self.mean = np.log(self.surplus)
        self.max = self.mean + (1 - self.surplus ** 2) / 2

    def sensitivity(self, s):
        return np.sqrt(1 - 2 * (np.minimum(s, self.max) - self.mean)) / self.surplus - 1

    def rate(self, s):
        return self.p.rf - self.p.gamma * (1 - self.p.phi) * np.maximum(s - self.max, 0)

    def ahead(self, s, priced=True):
        """E[M D'/D], or E[D'/D] if not priced, and next states under the shifted normal that this weight defines."""
        p, sensitivity = self.p, self.sensitivity(s)
        risk = p.gamma * p.sigma * (1 + sensitivity) * priced
        shocks = self.SHOCKS + (p.corr * p.sigma_d - risk)[..., None]
        return (np.exp(p.mu + p.sigma_d ** 2 / 2 - priced * self.rate(s) - risk * p.corr * p.sigma_d),
                (self.mean + p.phi * (s - self.mean))[:, None] + (sensitivity * p.sigma)[:, None] * shocks)

    def at(self, s):
        """The claim's price ratio, the risk-free rate and its premium."""
        s = np.array([s])
        ratio, rate, (growth, later) = self.ratio(s), self.rate(s), self.ahead(s, False)
        return np.r_[ratio, rate, np.log(growth * ((1 + self.ratio(later)) @ self.WEIGHTS) / ratio) - rate]

    def paths(self, rng, n, periods):
        p, s = self.p, np.full(n, self.mean)
        for t in range(-int(8 / (1 - p.phi)), periods + 1):
            z = rng.standard_normal(n)
            if t >= 0:
                own = np.sqrt(1 - p.corr ** 2) * rng.standard_normal(n)
                yield np.log(self.ratio(s)), self.rate(s), p.mu + p.sigma * z, p.mu + p.sigma_d * (p.corr * z + own)
            s = self.mean + p.phi * (s - self.mean) + self.sensitivity(s) * p.sigma * z


class Habit(HabitEconomy):
    """One linear system, on a grid that is even in s above s_max, and in ln(1 + sensitivity) below it."""
    ABOVE, BELOW = 80, 400
    SIZE = ABOVE + BELOW + 1

    def __init__(self, p):
        super().__init__(p)
        self.step_below = np.log(1e4 / self.surplus) / self.BELOW
        self.step_above = (8 * p.sigma / self.surplus) ** 2 / 2 / self.ABOVE
        s = np.r_[self.max + self.step_above * np.arange(self.ABOVE, 0, -1),
                  self.mean + (1 - (self.surplus * np.exp(self.step_below * np.arange(self.BELOW + 1))) ** 2) / 2]
        price, later = self.ahead(s)
        places, shares = self.stencil(later)
        K = np.bincount((places + self.SIZE * np.arange(self.SIZE)[:, None, None]).ravel(),
                        (shares * (price[:, None] * self.WEIGHTS)[..., None]).ravel(), self.SIZE ** 2)
        self.ratios = np.linalg.solve(np.eye(self.SIZE) - K.reshape(self.SIZE, -1), price)

    def stencil(self, s):
        """Cubic interpolation that never straddles s_max, and is flat beyond the ends."""
        below = s <= self.max
        u = np.where(below, np.log1p(self.sensitivity(s)) / self.step_below, (self.max - s) / self.step_above)
        u = np.clip(self.ABOVE + u, 0, self.SIZE - 1)
        first = np.clip(u.astype(int) - 1, self.ABOVE * below, np.where(below, self.SIZE - 4, self.ABOVE - 3))
        u = u - first
        shares = [(1 - u) * (2 - u) * (3 - u), 3 * u * (2 - u) * (3 - u), 3 * u * (u - 1) * (3 - u),
                  u * (u - 1) * (u - 2)]
        return first[..., None] + np.arange(4), np.stack(shares, -1) / 6

    def ratio(self, s):
        places, shares = self.stencil(s)
        return (self.ratios[places] * shares).sum(-1)


class CoarseHabit(HabitEconomy):
    """The textbook fixed point or series on 17 points. Logs are joined by straight lines, and extended beyond."""

    def __init__(self, p, series=False):
        super().__init__(p)
        self.grid = np.sort(self.max + np.r_[np.log(np.arange(1, 14) / 13), -.01 * np.arange(1, 5)])
        price, later = self.ahead(self.grid)
        i, u = self.place(later)
        f, total = np.zeros(len(price)), 0
        for _ in range(100_000):
            ahead, previous = np.exp(f[i] + u * (f[i + 1] - f[i])), f
            f = np.log(price * ((ahead + (not series)) @ self.WEIGHTS))
            if series:
                total = total + np.exp(f)
            if (np.exp(f) / total if series else np.abs(f - previous)).max() < 1e-10:
                self.ratios = total if series else np.exp(f)
                return
        raise NoConvergence

    def place(self, s):
        i = np.clip(np.searchsorted(self.grid, s) - 1, 0, len(self.grid) - 2)
        return i, (s - self.grid[i]) / (self.grid[i + 1] - self.grid[i])

    def ratio(self, s):
        i, u = self.place(s)
        return self.ratios[i] ** (1 - u) * self.ratios[i + 1] ** u


class Chain:
    """Log growth of consumption and dividends is that of the next state, plus normal noise. Prices are by state."""

    def __init__(self, beta, gamma, psi, growth, transition, sigma=0):
        self.growth, self.P, self.sigma = growth, np.array(transition), sigma
        P, alpha, rho, identity = self.P, 1 - gamma, 1 - 1 / psi, np.eye(len(growth))

        def radius(A):
            return np.linalg.eigvals(A).real.max()

        def moment(k):
            return np.exp(k * growth + (k * sigma) ** 2 / 2)

        def value(ce):
            v, kappa = aggregate(ce, beta, rho)
            new, tilt = certainty_equivalent(alpha, P, v + growth + alpha / 2 * sigma ** 2, 1)
            return new - ce, identity - tilt * kappa

        long_run = np.log(radius(P * moment(alpha))) / alpha
        if beta * np.exp(rho * long_run) >= 1:
            raise NoFinitePrice("utility")
        ce = newton(value, np.full(len(growth), iid_level(long_run, beta, rho)))
        M = beta * P * np.exp((alpha - rho) * (aggregate(ce, beta, rho)[0] - ce[:, None]))
        K = M * moment(alpha)
        if radius(K) >= 1:
            raise NoFinitePrice("dividends")
        ratio, rate = np.linalg.solve(identity - K, K.sum(1)), -np.log(M @ moment(-gamma))
        premium = np.log(P @ (moment(1) * (1 + ratio)) / ratio) - rate
        self.prices = Prices(beta / (1 - beta) * np.exp(rho * ce), ratio, rate, premium)

    def paths(self, rng, n, periods):
        size, cumulative = len(self.P), self.P.cumsum(1)[:, :-1]
        state = rng.choice(size, n, p=np.linalg.solve((np.eye(size) - self.P + 1).T, np.ones(size)))
        for _ in range(periods + 1):
            later = (rng.random((n, 1)) > cumulative[state]).sum(1)
            growth = self.growth[later] + self.sigma * rng.standard_normal(n)
            yield np.log(self.prices.price_dividend[state]), self.prices.risk_free[state], growth, growth
            state = later


def mehra_prescott():
    return Chain(.99, 2.5, 1 / 2.5, np.log([1.018 - .036, 1.018 + .036]), [[.43, .57], [.57, .43]])


def barro():
    """By the month, with two sizes of disaster."""
    chance = .017 / 12
    growth = .025 / 12 + np.log1p(-np.array([0, .2383, .5888]))
    return Chain(np.exp(-.027 / 12), 4, .25, growth, [[1 - chance, chance * .8525, chance * .1475]] * 3, .02 / 12 ** .5)


def annual_moments(economy, per_year, years, samples, seed=1):
    """The median over samples of each moment. Flows are summed over the year, and the first year is only a base."""
    paths = economy.paths(np.random.default_rng(seed), samples, (years + 1) * per_year)
    log_ratio, rate, growth, dividends = np.array(list(paths)).transpose(1, 0, 2)

    def by_year(a):
        return a.reshape(years + 1, per_year, samples)

    def autocorrelation(a):
        a = a - a.mean(0)
        return (a[1:] * a[:-1]).sum(0) / (a * a).sum(0)

    c, d = by_year(growth[:-1].cumsum(0)), by_year(dividends[:-1].cumsum(0))
    C, D = (a[:, -1] + np.log(np.exp(a - a[:, -1:]).sum(1)) for a in (c, d))
    returns = by_year(np.logaddexp(0, log_ratio[1:]) - log_ratio[:-1] + dividends[:-1]).sum(1)[1:]
    growth, rate = np.diff(C, axis=0), by_year(rate[:-1]).sum(1)[1:]
    excess, log_ratio = returns - rate, (log_ratio[per_year::per_year] + d[:, -1] - D)[1:]
    moments = {
        "growth": growth.mean(0), "growth sd": growth.std(0, ddof=1), "growth ac": autocorrelation(growth),
        "dividend sd": np.diff(D, axis=0).std(0, ddof=1), "excess": excess.mean(0), "excess sd": excess.std(0, ddof=1),
        "rate": rate.mean(0), "rate sd": rate.std(0, ddof=1),
        "ln PD": log_ratio.mean(0), "ln PD sd": log_ratio.std(0, ddof=1), "ln PD ac": autocorrelation(log_ratio),
    }
    return {name: np.median(values) for name, values in moments.items()}


def race_bansal_yaron():
    return lambda: LongRunRisk(BANSAL_YARON).at(0, BANSAL_YARON.sigma ** 2)


def race_bansal_kiku_yaron():
    return lambda: LongRunRisk(BANSAL_KIKU_YARON).at(0, BANSAL_KIKU_YARON.sigma ** 2)


def race_log_linear():
    accurate = race_bansal_kiku_yaron()

    def work():
        accurate()  # without which the error is unknown
        return LogLinear(BANSAL_KIKU_YARON).at(0, BANSAL_KIKU_YARON.sigma ** 2)
    return work


def race_habit(solver=Habit):
    def work():
        wealth, market = solver(HABIT_WEALTH), solver(HABIT_MARKET)
        return np.r_[wealth.ratio(np.array([wealth.mean])), market.at(market.mean)]
    return work


def race_coarse_habit():
    return race_habit(CoarseHabit)


def race_barro():
    return lambda: [by_state[0] for by_state in barro().prices]


def race_moments():
    solved = LongRunRisk(BANSAL_KIKU_YARON)

    def work():
        moments = annual_moments(solved, 12, 87, 1000)
        return [moments[name] for name in ("growth", "growth sd", "excess", "excess sd", "rate", "ln PD sd")]
    return work
