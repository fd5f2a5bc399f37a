"""What questions take and give."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias

from ._numbers import Real
from ._process import Reply

Variable: TypeAlias = str | int
"""A name, or the number of a variable. Answers use the name wherever there is one."""

Choices: TypeAlias = Variable | Iterable[Variable] | Mapping[Any, bool | str]
"""Literals such as ["USB", "-WIFI", -3], or a mapping such as {"USB": True} or, for a network, {"Rain": "yes"}."""

Configuration: TypeAlias = dict[Variable, bool]
"""A value for each shown variable. For a network it has the states that hold, such as {"Rain=yes": True}."""


class Marginal:
    """One variable's share of the models. Its numbers are read when they are asked for."""

    __slots__ = ("_read", "_row", "_total")

    def __init__(self, row: Reply, total: Real, read: Callable[[str], Real]) -> None:
        self._row, self._total, self._read = row, total, read

    @property
    def count(self) -> Real:
        """The number, or the weight, of the models in which it is true."""
        return self._read(self._row["count"])

    @property
    def probability(self) -> Fraction | float | None:
        """Its count over that of all models, exact unless counts are rounded. It is None if that total is 0."""
        if not self._total:
            return None
        if isinstance(self._total, int | Fraction):
            return Fraction(self.count) / self._total
        return float(self)

    @property
    def core(self) -> bool:
        """Whether it is true in every model. A network does not say, and gives False."""
        return bool(self._row.get("core"))

    @property
    def dead(self) -> bool:
        """Whether it is false in every model. A network does not say, and gives False."""
        return bool(self._row.get("dead"))

    def __float__(self) -> float:
        """The probability as a float, which takes no arithmetic. It is NaN if there is none."""
        return float(self._row["probability"] if self._total else "nan")

    def __repr__(self) -> str:
        return f"<Marginal {float(self):.6g}{' core' * self.core}{' dead' * self.dead}>"


@dataclass(frozen=True)
class Best:
    """One of the best models."""

    value: Real
    """Its cost, or else its weight."""
    model: Configuration
    proved: bool
    """False if the time ran out, and a better one may exist."""


@dataclass(frozen=True)
class Reason:
    """A rule of the model's file. For a list of clauses, the line is the clause's place, from 1."""

    file: str
    line: int
    text: str


@dataclass(frozen=True)
class Explanation:
    """Why choices are impossible, or else what follows from them."""

    possible: bool
    choices: Configuration = field(default_factory=dict)
    """With the reasons, a contradiction from which nothing can be left out."""
    reasons: list[Reason] = field(default_factory=list)
    take_back: Configuration = field(default_factory=dict)
    """The fewest choices without which the rest are possible."""
    core: list[Variable] = field(default_factory=list)
    dead: list[Variable] = field(default_factory=list)
    false_optional: list[Variable] = field(default_factory=list)
    """Features that the tree leaves open, and that are always with their parent. Given only without choices."""
    together: list[list[Variable]] = field(default_factory=list)
    """Sets of features that are selected only together."""
