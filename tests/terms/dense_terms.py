"""A model with any terms as one dense Gaussian, built from its keywords and named parameters.

The starting values of the differences are regressors with a flat prior. Only the autocovariance
comes from lmcore.
"""

import numpy as np
from scipy import linalg, signal

import lmcore


def polynomial(params, prefix, sign):
    lags = {int(n[len(prefix) :]): x for n, x in params.items() if n[: len(prefix)] == prefix}
    result = np.zeros(max(lags, default=0) + 1)
    result[0], result[list(lags)] = 1, sign * np.array(list(lags.values()))
    return result


class Dense:
    def __init__(self, params, y, season=None, x=None, steps=0):
        self.y = np.append(y, np.full(steps, np.nan))
        n, diff = len(self.y), int(params["d"] >= 0.5)
        delta = np.array([1.0, -1.0][: 1 + diff])
        if season is not None and season.diff:
            delta = np.convolve(delta, [1, *[0] * (season.period - 1), -1])
        ar = np.convolve(polynomial(params, "ar", -1), polynomial(params, "sar", -1))
        ma = np.convolve(polynomial(params, "ma", 1), polynomial(params, "sma", 1))
        model = lmcore.Arfima(params["d"] - diff, -ar[1:], ma[1:], params["sigma"])
        self.variance = lmcore.Arfima(model.d, model.ar).acvf(1)[0]  # before the MA filter
        summing = signal.lfilter([1.0], delta, np.eye(n), axis=0)
        self.starts = summing[:, : len(delta) - 1]
        self.cov = summing @ linalg.toeplitz(model.acvf(n)) @ summing.T
        self.noise = params.get("noise", 0.0) ** 2
        self.cov += self.noise * np.eye(n)

        t, columns = np.arange(n, dtype=float), {}
        for name in params.index:
            if name == "trend" or (name == "mean" and len(delta) > 1):
                columns[name] = t
            elif name == "mean":
                columns[name] = np.ones(n)
            elif name[:3] in ("cos", "sin"):
                period, k = map(float, name[3:].split("_"))
                columns[name] = getattr(np, name[:3])(2 * np.pi * k * t / period)
            elif name[:5] == "shift":
                columns[name] = 1.0 * (t >= int(name[6:-1]))
            elif name == "x":
                columns[name] = x[:n]
        self.design = np.array(list(columns.values())).reshape(-1, n).T
        self.mean = self.design @ params[list(columns)].to_numpy()
        self.seen = np.flatnonzero(~np.isnan(self.y + self.mean))

    def flat(self, restricted):
        return np.hstack([self.starts, self.design]) if restricted else self.starts

    def loglike(self, restricted=False, before=None):
        seen = self.seen[self.seen < (before or len(self.y))]
        factor = linalg.cholesky(self.cov[np.ix_(seen, seen)], lower=True)
        white = linalg.solve_triangular(factor, (self.y - self.mean)[seen], lower=True)
        flat = linalg.solve_triangular(factor, self.flat(restricted)[seen], lower=True)
        basis, triangle = np.linalg.qr(flat)
        white -= basis @ (basis.T @ white)
        logs = np.log(np.diag(factor)).sum() + np.log(np.abs(np.diag(triangle))).sum()
        return -logs - (white @ white + (len(seen) - flat.shape[1]) * np.log(2 * np.pi)) / 2

    def one_step(self):
        """Means and standard errors; NaN until the past fixes the starting values."""
        found = np.full((2, len(self.y)), np.nan)
        for t in range(self.seen[0] + 1, len(self.y)):
            known = self.starts[self.seen[self.seen < t]]
            if np.allclose(self.starts[t] @ np.linalg.pinv(known) @ known, self.starts[t]):
                mean, cov = self.condition([t], before=t)
                found[:, t] = mean[0], np.sqrt(cov[0, 0])
        if not self.starts.size:
            first = slice(self.seen[0] + 1)
            found[:, first] = self.mean[first], np.sqrt(np.diag(self.cov))[first]
        return found

    def smoothed_noise(self):
        """Its covariance with the data, times their precision with the starts projected out."""
        inverse = np.linalg.inv(self.cov[np.ix_(self.seen, self.seen)])
        flat, found = self.starts[self.seen], np.zeros(len(self.y))
        inverse -= inverse @ flat @ np.linalg.solve(flat.T @ inverse @ flat, flat.T @ inverse)
        found[self.seen] = self.noise * inverse @ (self.y - self.mean)[self.seen]
        return found

    def condition(self, targets, before=None, restricted=False):
        """Means and error covariance by universal kriging."""
        seen, flat = self.seen[self.seen < (before or len(self.y))], self.flat(restricted)
        factor = linalg.cholesky(self.cov[np.ix_(seen, seen)], lower=True)
        white, known, loadings = (
            linalg.solve_triangular(factor, part, lower=True)
            for part in ((self.y - self.mean)[seen], flat[seen], self.cov[np.ix_(seen, targets)])
        )
        inverse, left = np.linalg.pinv(known), flat[targets] - loadings.T @ known
        mean = self.mean[targets] + loadings.T @ white + left @ inverse @ white
        cov = self.cov[np.ix_(targets, targets)] - loadings.T @ loadings
        return mean, cov + left @ inverse @ inverse.T @ left.T
