"""The criteria and the scores written out again, plainly, with nothing from the engine."""

from statistics import NormalDist

import cvxpy as cp
import numpy as np

z = NormalDist().inv_cdf


def value(goal, universe, x):
    """A goal's criterion at the weights `x`, straight from its definition."""
    table, per_year, option = universe.assets, universe.periods_per_year, goal.get
    returns = universe.returns.to_numpy()
    series = returns @ x
    d, periods = series - series.mean(), len(series)
    window = option("window") or (option("months") or periods)
    volatility = np.sqrt(per_year) * series.std(ddof=1)
    match goal["criterion"]:
        case "return":
            return per_year * series[-window:].mean()
        case "variance":
            return volatility**2
        case "volatility":
            return volatility
        case "semi_variance":
            return per_year * np.sum(d[d < 0] ** 2) / (periods - 1)
        case "mad":
            return np.abs(d).mean()
        case "semi_deviation" if option("assetwise"):
            return np.maximum(returns.mean(axis=0) - returns, 0)[-window:].mean(axis=0) @ x
        case "semi_deviation":
            return np.maximum(-d, 0)[-window:].mean()
        case "cvar":
            tail = 1 - option("level", 0.95)
            return min(t + np.maximum(-series - t, 0).mean() / tail for t in -series)
        case "max_drawdown":
            path = np.append(0, series.cumsum())
            return max(path[i] - path[i:].min() for i in range(len(path)))
        case "cdar" | "ulcer_index":
            path = np.append(0, series.cumsum())
            falls = np.array([path[: t + 1].max() - path[t] for t in range(1, len(path))])
            if goal["criterion"] == "ulcer_index":
                return np.sqrt(np.mean(falls**2))
            tail = 1 - option("level", 0.95)
            return min(t + np.maximum(falls - t, 0).mean() / tail for t in falls)
        case "worst_year":
            year = round(per_year)
            starts = range(periods - year + 1)
            return max(1 - (1 + returns[t : t + year]).prod(axis=0) @ x for t in starts)
        case "tracking_error":
            return np.sqrt(per_year) * (series - universe.market).std(ddof=1)
        case "sharpe_ratio":
            return (per_year * series.mean() - (universe.risk_free_rate or 0)) / volatility
        case "risk_concentration":
            parts = x * (np.cov(returns.T) @ x)
            return np.sum((parts / parts.sum()) ** 2)
        case "skewness":
            return np.mean(d**3)
        case "skewness_approx":
            a = option("knots") or np.linspace((returns - returns.mean(axis=0)).min(), 0, 6)
            chord = [(a[j + 1] ** 3 - a[j] ** 3) / (a[j + 1] - a[j]) for j in range(len(a) - 1)]
            inner = range(1, len(a) - 1)
            pieces = [(chord[j - 1] - chord[j]) * np.minimum(d - a[j], 0).sum() for j in inner]
            return sum(pieces) / (periods - 1)
        case "entropy":
            return -sum(w * np.log(w) for w in x if w > 0)
        case "dividend_yield":
            return table["dividend_yield"] @ x
        case "column":
            return table[goal["column"]] @ x
        case "turnover":
            return np.abs(x - table["current_weight"]).sum() / 2
        case "beta":
            return np.polyfit(universe.market, series, 1)[0]
        case "return_at_probability":
            parts = {"day": 252, "week": 52, "month": 12, "year": 1}[option("horizon", "year")]
            spread = volatility / np.sqrt(parts)
            return per_year * series.mean() / parts - z(goal["probability"]) * spread
        case "bad_year":
            return z(option("probability", 0.95)) * volatility - per_year * series.mean()
        case "growth":
            spread = z(option("probability", 0.5)) * volatility / np.sqrt(option("years", 10))
            return per_year * series.mean() - volatility**2 / 2 - spread
        case "beta_at_probability":
            (beta, _), errors = np.polyfit(universe.market, series, 1, cov=True)
            return beta + z(goal["probability"]) * np.sqrt(errors[0, 0])
    low, mean, variance, high = triangles(universe, goal["criterion"].removeprefix("possible_"))
    correlations = np.corrcoef(returns.T) if option("correlated") else np.eye(len(x))
    spreads, delta = np.sqrt(variance) * x, option("delta", 0.8)
    peak = mean @ x + z(1 - option("rho", 0.9)) * np.sqrt(spreads @ correlations @ spreads)
    if option("measure") == "necessity":
        return delta * low @ x + (1 - delta) * peak
    return (1 - delta) * high @ x + delta * peak


def triangles(universe, subject):
    if subject == "dividend":
        parts = ("low", "mean", "variance", "high")
        return [universe.assets[f"dividend_{part}"].to_numpy() for part in parts]
    returns, year = universe.returns, round(universe.periods_per_year)
    yearly = (1 + returns).rolling(year).apply(np.prod, raw=True).dropna() - 1
    mean = year * returns.mean()
    low, high = np.minimum(yearly.quantile(0.1), mean), np.maximum(yearly.quantile(0.9), mean)
    return [part.to_numpy() for part in (low, mean, (year * returns.sem()) ** 2, high)]


def uncapped(result, values):
    """Satisfactions before they are cut to 0..1, at the levels of a result's goals."""
    pairs = zip(result["goals"], values, strict=True)
    return np.array([(v - g["limit"]) / (g["aspiration"] - g["limit"]) for g, v in pairs])


def merit(method, mu, weights):
    """A method's score, negated where it is minimised."""
    mu, w = np.clip(mu, 0, 1), np.array(weights) / sum(weights)
    return {
        "max_min": mu.min(),
        "weighted_max_min": min(1, (mu * w.max() / w).min()),
        "additive": w @ mu,
        "min_max_deviation": -(w * (1 - mu)).max(),
        "compensatory": 0.5 * mu.min() + 0.5 * w @ mu,
    }[method]


def expression(name, universe, x):
    """A convex criterion in plain CVXPY, on all assets and all periods."""
    returns, per_year = universe.returns.to_numpy(), universe.periods_per_year
    d, periods = (returns - returns.mean(axis=0)) @ x, len(returns)
    match name:
        case "return":
            return per_year * returns.mean(axis=0) @ x
        case "variance":
            return cp.sum_squares(d * np.sqrt(per_year / (periods - 1)))
        case "volatility":
            return cp.norm(d) * np.sqrt(per_year / (periods - 1))
        case "semi_variance":
            return cp.sum_squares(cp.neg(d) * np.sqrt(per_year / (periods - 1)))
        case "mad":
            return cp.norm1(d) / periods
        case "cvar":
            return cp.cvar(-returns @ x, 0.95)
        case "max_drawdown":
            path = cp.hstack([0, returns.cumsum(axis=0) @ x])
            return cp.max(cp.cummax(path) - path)
        case "cdar" | "ulcer_index":
            path = cp.hstack([0, returns.cumsum(axis=0) @ x])
            falls = (cp.cummax(path) - path)[1:]
            return cp.cvar(falls, 0.95) if name == "cdar" else cp.norm(cp.pos(falls)) / periods**0.5
        case "worst_year":
            years = (1 + universe.returns).rolling(round(per_year)).apply(np.prod, raw=True)
            return cp.max(1 - years.dropna().to_numpy() @ x)
        case "tracking_error":
            market = universe.market.to_numpy()
            return cp.norm(d - market + market.mean()) * np.sqrt(per_year / (periods - 1))
        case "entropy":
            return cp.sum(cp.entr(x))
        case "turnover":
            return cp.norm1(x - universe.assets["current_weight"].to_numpy()) / 2
    return universe.assets[name].to_numpy() @ x


def best_max_min(universe, result, rules=lambda x: []):
    """The plain max-min optimum at a result's levels. Minus infinity if there is none."""
    x, score = cp.Variable(len(universe.names), nonneg=True), cp.Variable()
    met = [
        (expression(g["criterion"], universe, x) - g["limit"]) / (g["aspiration"] - g["limit"])
        >= score
        for g in result["goals"]
    ]
    plain = cp.Problem(cp.Maximize(score), [cp.sum(x) == 1, score <= 1, *met, *rules(x)])
    return plain.solve(solver=cp.CLARABEL)
