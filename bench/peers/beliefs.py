"""The test of rational beliefs, after Chernozhukov and Morozov, with all bootstrap draws in one array.

Y holds log consumption growth and the log return, and X the regressors known a period earlier. Arrays may have a
leading axis of draws. Preferences theta are (-gamma, beta). Beliefs shift the mean of column `biased` of Y: 1 for the
paper's system R, and 0 for its system C.
"""
import numpy as np

POWERS = np.array([-5., -4, -3, -2, -1, 1, 2, 3, 4, 5])
LARGEST_GAMMA = 50.
VARIANCE_FLOOR = .1  # a row's covariance is at least this share of the residual covariance


def transposed(a):
    return np.swapaxes(a, -1, -2)


def minimize_euler(growth, returns, Z, W, power):
    """Minimizes g'Wg for g = mean((beta exp(power growth + returns) - 1) Z), by Newton's method with beta profiled."""
    count, n = growth.shape
    power, beta = np.zeros(count) + power, np.zeros(count)
    mean_z, active = Z.mean(1), np.arange(count)
    for _ in range(100):
        payoff = np.exp(power[active, None] * growth + returns)
        V = np.stack([payoff, payoff * growth, payoff * growth * growth], 1) @ Z / n
        V = np.concatenate([V, mean_z[:, None]], 1)
        weighted = (V[:, :1] @ W)[:, 0]
        b = (weighted * mean_z).sum(1) / (weighted * V[:, 0]).sum(1)
        V[:, 3] = b[:, None] * V[:, 0] - mean_z
        P = V @ W @ transposed(V)
        curvature = b * b * P[:, 1, 1] + b * P[:, 2, 3] - (P[:, 1, 3] + b * P[:, 0, 1]) ** 2 / P[:, 0, 0]
        gauss_newton = b * b * (P[:, 1, 1] - P[:, 0, 1] ** 2 / P[:, 0, 0])
        slope = b * (P[:, 1, 3] - P[:, 0, 1] * P[:, 0, 3] / P[:, 0, 0])  # the second term undoes rounding in beta
        step = np.clip(slope / np.where(curvature > 0, curvature, gauss_newton), -10, 10)
        new = np.clip(power[active] - step, -LARGEST_GAMMA, LARGEST_GAMMA)
        moving = abs(new - power[active]) > 1e-10 * (1 + abs(new))
        beta[active], power[active[moving]] = b, new[moving]
        if not moving.any():
            break
        if not moving.all():
            active, growth, returns, Z, W, mean_z = (a[moving] for a in (active, growth, returns, Z, W, mean_z))
    return np.stack([power, beta], -1)


def two_step(growth, returns, Z, power):
    """GMM for each draw, weighted by (Z'Z)^-1 and then by the centred covariance."""
    theta = minimize_euler(growth, returns, Z, np.linalg.inv(transposed(Z) @ Z), power)
    moments = (theta[:, 1:] * np.exp(theta[:, :1] * growth + returns) - 1)[..., None] * Z
    moments = moments - moments.mean(1, keepdims=True)
    return minimize_euler(growth, returns, Z, np.linalg.inv(transposed(moments) @ moments), theta[:, 0])


def fit_measure(Y, X):
    """Regressions of Y and of its residual products (11, 12, 22) on X, and the mean of those products."""
    inverse = np.linalg.inv(transposed(X) @ X)
    coefficients = inverse @ (transposed(X) @ Y)
    residuals = Y - X @ coefficients
    products = residuals[..., [0, 0, 1]] * residuals[..., [0, 1, 1]]
    return coefficients, inverse @ (transposed(X) @ products), products.mean(-2, keepdims=True)


def determinant(S):
    return S[..., 0] * S[..., 2] - S[..., 1] ** 2


def conditional(measure, X, constant_variance):
    """Each row's means, and its covariance pulled toward the residual one as far as the floor requires."""
    for_means, for_products, V = measure
    S = V + 0 * X[..., :1] if constant_variance else X @ for_products
    half_trace = (S[..., 0] * V[..., 2] + S[..., 2] * V[..., 0] - 2 * S[..., 1] * V[..., 1]) / (2 * determinant(V))
    lowest = half_trace - np.sqrt(np.maximum(half_trace * half_trace - determinant(S) / determinant(V), 0))
    share = (1 - VARIANCE_FLOOR) / (1 - np.minimum(lowest, VARIANCE_FLOOR))
    return X @ for_means, V + share[..., None] * (S - V)


def sentiment(theta, means, S, biased):
    """The shift in a mean under which the Euler equation holds."""
    a = theta[..., :1]
    error = (np.log(theta[..., 1:]) + a * means[..., 0] + means[..., 1]
             + (a * a * S[..., 0] + 2 * a * S[..., 1] + S[..., 2]) / 2)
    return -error if biased else -error / a


def believed_moments(theta, means, S, biased):
    """The window's average belief about y, y^2 and exp(POWERS y)."""
    mean, variance = means[..., biased] + sentiment(theta, means, S, biased), S[..., 2 * biased]
    with np.errstate(over="ignore"):
        powers = np.exp(mean[..., None] * POWERS + variance[..., None] * POWERS ** 2 / 2).mean(-2)
    return np.concatenate([np.stack([mean.mean(-1), (mean * mean + variance).mean(-1)], -1), powers], -1)


def block_length(x):
    """Politis and White's mean block for the stationary bootstrap."""
    n, x = len(x), x - x.mean()
    run = max(5, int(np.ceil(np.sqrt(np.log10(n)))))
    most = int(np.ceil(np.sqrt(n))) + run
    covariances = np.array([x[k:] @ x[:n - k] for k in range(most + 1)]) / n
    small = abs(covariances / covariances[0]) < 2 * np.sqrt(np.log10(n) / n)
    quiet = next((m for m in range(1, most - run + 2) if small[m:m + run].all()), most)
    lags = np.arange(1, min(2 * quiet, most) + 1)
    tapered = np.minimum(1, 2 * (1 - lags / lags[-1])) * covariances[lags]
    block = (n * (2 * lags @ tapered / (covariances[0] + 2 * tapered.sum())) ** 2) ** (1 / 3)
    return min(block, np.ceil(min(3 * np.sqrt(n), n / 3)))


def stationary_rows(rng, draws, n, block):
    t = np.arange(n)
    start = np.maximum.accumulate(np.where(rng.random((draws, n)) < 1 / block, t, 0), 1)
    return (np.take_along_axis(rng.integers(n, size=(draws, n)), start, 1) + t - start) % n


def verdict(scores, draws):
    """The first score's standard error, and the p-values of the mean, quadratic and sup tests, from centred draws."""
    def p_value(drawn, observed):
        return (1 + np.sum(~(drawn < observed))) / (len(drawn) + 1)  # a draw that is not finite counts as extreme

    W, sd = np.linalg.pinv(np.corrcoef(draws[:, :2].T)), draws[:, :2].std(0, ddof=1)
    z, drawn_z = scores[:2] / sd, draws[:, :2] / sd
    return (sd[0], p_value(abs(draws[:, 0]), abs(scores[0])), p_value(((drawn_z @ W) * drawn_z).sum(1), z @ W @ z),
            p_value(abs(draws[:, 2:]).max(1), abs(scores[2:]).max()))


class Fit:
    """`source` of the preferences is "bill", the stock in the "window", "earlier" or "all" rows, or a given theta."""

    def __init__(self, y, bill, source="bill", biased=1, lags=1, window=None, constant_variance=False, extra=()):
        self.Y, self.source, self.biased, self.constant_variance = y[lags:], source, biased, constant_variance
        self.window, self.instruments = window or len(y) // 7, 1 + 2 * lags
        self.X = np.column_stack([np.ones(len(self.Y))] + [y[lags - i:-i] for i in range(1, lags + 1)]
                                 + [column[lags - 1:-1] for column in extra])
        self.priced = bill[lags:] if source == "bill" else self.Y[:, 1]
        self.theta = self.preferences(self.Y[None], self.priced[None], self.X[None], 0.)[0]
        self.measure = fit_measure(self.Y, self.X)
        self.means, self.S = conditional(self.measure, self.X[-self.window:], constant_variance)
        own = self.Y[:, biased]
        self.history = np.column_stack([own, own * own, np.exp(own[:, None] * POWERS)])
        self.believed = believed_moments(self.theta, self.means, self.S, biased)
        self.scores = self.believed - self.history.mean(0)

    def preferences(self, Y, priced, X, power):
        if not isinstance(self.source, str):
            return np.tile(self.source, (len(Y), 1))
        rows = {"window": slice(-self.window, None), "earlier": slice(0, -self.window)}.get(self.source, slice(None))
        return two_step(Y[:, rows, 0], priced[:, rows], X[:, rows, :self.instruments], power)

    def price_of_risk(self):
        """The mean volatility of the discount factor: from consumption, from beliefs, and in total."""
        S, shift = self.S, sentiment(self.theta, self.means, self.S, self.biased)
        consumption, belief = self.theta[0] ** 2 * S[:, 0], shift ** 2 * S[:, 0 if self.biased else 2] / determinant(S)
        cross = 0 if self.biased else 2 * self.theta[0] * shift
        return np.sqrt(np.expm1([consumption, belief, consumption + belief + cross])).mean(1)

    def test(self, draws):
        """The block length, and the verdicts of the empiricist and of the canonical bootstrap."""
        rng, n, window = np.random.default_rng(1), len(self.Y), self.window
        block = max(1., *map(block_length, self.Y.T))
        rows = np.hstack([stationary_rows(rng, draws, n - window, block),
                          n - window + stationary_rows(rng, draws, window, block)])
        Y, X = self.Y[rows], self.X[rows]
        shares = np.bincount((rows + n * np.arange(draws)[:, None]).ravel(), minlength=draws * n).reshape(draws, n) / n
        measures, theta = fit_measure(Y, X), self.preferences(Y, self.priced[rows], X, self.theta[0])

        def judge(measure, history):
            law = conditional(measure, X[:, -window:], self.constant_variance)
            return verdict(self.scores, believed_moments(theta, *law, self.biased) - history - self.scores)

        return block, judge(measures, shares @ self.history), judge(self.measure, self.history.mean(0))


def race_test(growth, returns, bill):
    def work():
        fit = Fit(np.log(np.c_[growth, returns]), np.log(bill))
        block, empiricist, canonical = fit.test(999)
        return [-fit.theta[0], fit.theta[1], fit.believed[0], block, fit.scores[0], abs(fit.scores[2:]).max(),
                empiricist[0], canonical[0]]
    return work
