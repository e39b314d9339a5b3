"""Works out printed LaTeX as a reader with a calculator would, with no code from the engine."""

import itertools
import math
import operator
import re
from functools import cache
from statistics import NormalDist

import numpy as np
from scipy.optimize import minimize_scalar

_SPACING = re.compile(r"\\left|\\right|\\quad|\\[,;]")
_TOKEN = re.compile(r"\\(?:bar|hat|tilde)\{\\?\w+\}|\\[a-zA-Z]+|\d+(?:\.\d+)?|[a-zA-Z]'?|\S")
_RELATIONS = {r"\le": operator.le, r"\ge": operator.ge, "<": operator.lt, "=": operator.eq}
_ENDS = {None, *"+-),}", *_RELATIONS}
_FUNCTIONS = {
    r"\max": max,
    r"\min": min,
    r"\exp": math.exp,
    r"\tanh": math.tanh,
    r"\ln": lambda x: math.log(max(x, 1e-300)),
}
_OVER = {r"\sum": sum, r"\prod": math.prod, r"\max": max, r"\min": min}


class Reader:
    """`known` maps a name, with a `_` for each of its indices, to a function. They count from 1."""

    def __init__(self, assets, goals=0):
        self.ranges = dict.fromkeys("ij", assets) | dict.fromkeys("kl", goals)
        self.known = {}

    def give(self, name, figures):
        figures = np.asarray(figures, dtype=float)
        self.known[name + "_" * figures.ndim] = lambda *at: figures[tuple(k - 1 for k in at)]

    def define(self, latex):
        """From 'name_indices = expression', where an index may be a goal's number."""
        left, *rights = latex.split(" = ")
        name, indices, argument = re.fullmatch(r"(.+?)(?:_\{?(\w+)\}?)?(\(u\))?", left).groups("")
        if name == r"\kappa":
            return self.give(name, [self.value(each) for each in rights[0][1:-1].split(",")])
        if name == "z":
            quantile = NormalDist().inv_cdf(float(rights[0].rpartition("(")[2][:-1]))
            assert math.isclose(self.value(rights[1]), quantile, abs_tol=1e-6)
        if "cases" in rights[-1]:
            rows = [row.split("&") for row in rights[-1][13:-11].split(r"\\")]
            found = next(r for r, when in rows if "otherwise" in when or self.holds(when))
            rights = [found]
        expression = _Parser(rights[-1], self).whole()
        if indices.isdigit():
            others, number = self.known.get(f"{name}_"), int(indices)
            own = (lambda u: expression({"u": u})) if argument else expression({})
            self.known[f"{name}_"] = lambda k: own if k == number else others(k)
        else:
            self.known[name + "_" * len(indices)] = cache(
                lambda *at: expression(dict(zip(indices, at, strict=True)))
            )
        return None

    def value(self, latex, **indices):
        return _Parser(latex, self).whole()(indices)

    def holds(self, latex, slack=0.0):
        """A list of conditions. One with a free `i` must hold for each asset, or each of a set."""
        for condition in latex.split(r", \qquad"):
            condition, _, among = condition.partition(r"(i \in ")
            assets = self.known[among[0]] if among else range(1, self.ranges["i"] + 1)
            parts = re.split(r"(\\le\b|\\ge\b|<| = )", _hide_ranges(condition))
            for i in assets:
                sides = [self.value(part.replace("≤", r"\le"), i=i) for part in parts[::2]]
                for (a, b), sign in zip(itertools.pairwise(sides), parts[1::2], strict=True):
                    if not (_RELATIONS[sign.strip()](a, b) or abs(a - b) < slack):
                        return False
        return True


def _hide_ranges(latex):
    return re.sub(r"_\{\w+ \\le \w \\le \w+\}", lambda m: m[0].replace(r"\le", "≤"), latex)


class _Parser:
    """Each method gives a function of the indices. A sum reaches to the next plus or minus."""

    def __init__(self, latex, reader):
        self.tokens, self.reader = _TOKEN.findall(_SPACING.sub(" ", latex))[::-1], reader
        self.in_bars = False

    @property
    def next(self):
        return self.tokens[-1] if self.tokens else None

    def take(self, *wanted):
        return self.tokens.pop() if self.next in wanted else None

    def whole(self, closing=None):
        found = self.sum()
        assert self.take(closing) if closing else not self.tokens, self.tokens[::-1]
        return found

    def sum(self):
        terms = [(self.take("-") or "+", self.product())]
        while sign := self.take("+", "-"):
            terms.append((sign, self.product()))
        return lambda at: sum(term(at) if sign == "+" else -term(at) for sign, term in terms)

    def product(self):
        factors = []
        while self.next not in _ENDS and not (self.next == "|" and self.in_bars):
            if not self.take(r"\cdot"):
                factors.append(self.power())
        assert factors, self.tokens[::-1]
        return lambda at: math.prod(factor(at) for factor in factors)

    def power(self):
        base = self.atom()
        if not self.take("^"):
            return base
        exponent = self.atom()
        return lambda at: base(at) ** exponent(at)

    def atom(self):
        token, known = self.tokens.pop(), self.reader.known
        if token[0].isdigit():
            return lambda at: float(token)
        if token in "({":
            return self.whole(")" if token == "(" else "}")
        if token == "|":
            self.in_bars = True
            inner, self.in_bars = self.whole("|"), False
            return lambda at: abs(inner(at))
        if token in (r"\frac", r"\dfrac"):
            above, below = self.atom(), self.atom()
            return lambda at: above(at) / below(at)
        if token == r"\sqrt":
            inner = self.atom()
            return lambda at: math.sqrt(inner(at))
        if token in _OVER and self.take("_"):
            return self.over(_OVER[token])
        if token in _FUNCTIONS:
            arguments = self.arguments()
            return lambda at: _FUNCTIONS[token](*(each(at) for each in arguments))
        if not self.take("_"):
            return lambda at: at[token] if token in at else known[token]()
        indices = self.indices()

        def entry(at):
            return known[token + "_" * len(indices)](*(round(each(at)) for each in indices))

        if token != r"\psi":
            return entry
        (argument,) = self.arguments()
        return lambda at: entry(at)(argument(at))

    def arguments(self):
        assert self.take("(")
        found = [self.sum()]
        while self.take(","):
            found.append(self.sum())
        assert self.take(")")
        return found

    def indices(self):
        if not self.take("{"):
            return [self.atom()]
        if self.tokens[-2] in "+-":
            return [self.whole("}")]
        found = []
        while not self.take("}"):
            found.append(self.atom())
        return found

    def over(self, combine):
        reader = self.reader
        if not self.take("{"):
            index, first, last = self.tokens.pop(), lambda at: 1, lambda at: reader.ranges[index]
        elif self.take(r"\eta"):
            self.take("}")
            body = self.product()
            search = {"bounds": (-2, 2), "options": {"xatol": 1e-10}}
            return lambda at: minimize_scalar(lambda e: body(at | {r"\eta": e}), **search).fun
        elif self.tokens[-2] == r"\in":
            index, _, name, _ = (self.tokens.pop() for _ in range(4))
            body = self.product()
            return lambda at: combine(body(at | {index: k}) for k in reader.known[name])
        elif self.tokens[-2] == "=":
            index, _ = self.tokens.pop(), self.tokens.pop()
            first, _, last = self.whole("}"), self.take("^"), self.atom()
        else:
            first, index, _ = self.whole(r"\le"), self.tokens.pop(), self.tokens.pop()
            last = self.whole("}")
        body = self.product()
        return lambda at: combine(
            body(at | {index: k}) for k in range(round(first(at)), round(last(at)) + 1)
        )
