"""A loaded model and its questions."""

import functools
import operator
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from types import TracebackType
from typing import Any, Literal, TypeAlias

from ._answers import Best, Choices, Configuration, Explanation, Marginal, Reason, Variable
from ._errors import GeosatWarning
from ._numbers import Complex, Number, Real, read_exact, read_rounded, write_number
from ._process import Process, Reply

Path: TypeAlias = str | os.PathLike[str]
# The keys are literals. No narrower type would admit both a dict of names and a dict of numbers.
Amounts: TypeAlias = Mapping[Any, Real | str]


class Model:
    """A formula, feature model, network or circuit that is loaded once and asked many times.

    Every question takes choices to assume, and a time limit in seconds. After any exception,
    Ctrl-C among them, the model can be asked again. Threads may share it, and take turns.
    """

    vars: int
    """The number of variables, or of a network's states."""
    names: dict[int, str]
    """The name of each variable that has one of its own."""

    def __init__(
        self,
        source: Path | Iterable[Iterable[int]],
        *,
        vars: int | None = None,
        names: Sequence[str] | None = None,
        weights: Amounts | None = None,
        show: Iterable[Variable] | None = None,
        mode: Literal["mc", "pmc", "wmc", "pwmc"] | None = None,
        dialect: Literal["cachet", "literal"] | None = None,
        numbers: Literal["exact", "float"] | None = None,
        formula: Path | None = None,
        compile: bool | None = None,
        threads: int | None = None,
        memory: str | None = None,
        timeout: float | None = None,
    ) -> None:
        """Loads the file at a path, in any format that geosat reads, or clauses such as [[1, -2], [2, 3]].

        vars: how many variables the clauses or a circuit have, if more than they mention.
        names, weights: for clauses, the names of the variables from 1, and the weights of literals.
        show: the variables to project on.
        mode, dialect, numbers, formula: as the flags --mode, --weights, --numbers and --formula.
        compile: True waits for a circuit, which makes every question quick, and False does without.
        threads, memory: for the model's process, such as 2 and "4GiB".
        timeout: the time limit of loading.
        """
        request: dict[str, object] = {
            "vars": vars,
            "names": None if names is None else list(names),
            "mode": mode,
            "dialect": dialect,
        }
        if isinstance(source, str | bytes | os.PathLike):
            request["path"] = os.fsdecode(source)
        else:
            request["clauses"] = [[_integer(literal) for literal in clause] for clause in source]
        request |= {"show": _variables(show), "numbers": numbers, "compile": compile}
        request |= {"weights": _amounts(weights), "formula": formula and os.fsdecode(formula)}
        limits = {"threads": threads, "memory": memory}
        self._process = Process([f"--{flag}={value}" for flag, value in limits.items() if value is not None])
        try:
            reply = self._process.ask({"op": "load", "timeout": timeout, **request})
            for message in reply["warnings"]:
                warnings.warn(message, GeosatWarning, stacklevel=2)
        except BaseException:
            self.close()
            raise
        self.vars = reply["vars"]
        self.names = {number: name for number, name in enumerate(reply["names"], 1) if name is not None}
        exact = functools.partial(read_exact, weight="w" in reply["type"])
        self._read: Callable[[str], Real] = read_rounded if reply["numbers"] == "float" else exact

    def count(self, assume: Choices = (), *, timeout: float | None = None) -> Number:
        """Returns the number of models, their weight, or the probability of a network's evidence."""
        reply = self._ask("count", assume, timeout)
        if "imaginary" in reply:
            return Complex(self._read(reply["count"]), self._read(reply["imaginary"]))
        return self._read(reply["count"])

    def marginals(
        self, assume: Choices = (), *, only: Iterable[Variable] | None = None, timeout: float | None = None
    ) -> dict[Variable, Marginal]:
        """Returns the share of each shown variable, or of only some."""
        reply = self._ask("marginals", assume, timeout, only=_variables(only))
        total = self._read(reply["count"])
        return {row.get("name", row["variable"]): Marginal(row, total, self._read) for row in reply["marginals"]}

    def sample(
        self, n: int = 1, assume: Choices = (), *, seed: int | None = None, timeout: float | None = None
    ) -> list[Configuration]:
        """Draws n models, uniformly or by weight, or none if there is none. Without a seed, each call draws anew."""
        reply = self._ask("sample", assume, timeout, n=_integer(n), seed=None if seed is None else _integer(seed))
        return [self._configuration(drawn["model"]) for drawn in reply["models"]]

    def optimize(
        self,
        assume: Choices = (),
        *,
        minimize: str | Amounts | None = None,
        maximize: str | Amounts | None = None,
        top: int = 1,
        timeout: float | None = None,
    ) -> list[Best]:
        """Returns the best models, the best first, or none if there is none.

        The costs are an attribute of a feature model, or a number for each of some literals. Without
        costs the heaviest model is the best. When the time is over, those found so far are returned.
        """
        goals = {"minimize": minimize, "maximize": maximize}
        costs = {goal: cost if isinstance(cost, str) else _amounts(cost) for goal, cost in goals.items()}
        reply = self._ask("optimize", assume, timeout, top=_integer(top), **costs)
        read = self._read if minimize is None and maximize is None else functools.partial(read_exact, weight=False)
        return [Best(read(b["value"]), self._configuration(b["model"]), b["proved"]) for b in reply["models"]]

    def explain(self, assume: Choices = (), *, timeout: float | None = None) -> Explanation:
        """Says why the choices are impossible, or else which features they make core, dead or inseparable."""
        reply = self._ask("explain", assume, timeout)
        if reply["possible"]:
            return Explanation(True, **{key: reply[key] for key in ("core", "dead", "false_optional", "together")})
        reasons = [Reason(reason["file"], reason["line"], reason["text"]) for reason in reply["reasons"]]
        return Explanation(False, dict(reply["choices"]), reasons, dict(reply["take_back"]))

    def cancel(self) -> None:
        """Makes the question that another thread is asking raise CancelledError."""
        self._process.cancel()

    def close(self) -> None:
        """Ends the model's process. So does dropping the model, and the end of the interpreter."""
        self._process.close()

    @property
    def pid(self) -> int:
        """The id of the model's process."""
        return self._process.pid

    def __enter__(self) -> "Model":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.close()

    def _ask(self, op: str, assume: Choices, timeout: float | None, **fields: object) -> Reply:
        return self._process.ask({"op": op, "assume": _choices(assume), "timeout": timeout, **fields})

    def _configuration(self, literals: Iterable[int]) -> Configuration:
        names = self.names
        return {names.get(abs(literal), abs(literal)): literal > 0 for literal in literals}


def _integer(value: int) -> int:
    """Takes any kind of integer, such as NumPy's, but not a truth value, which would pass for variable 1."""
    if isinstance(value, bool):
        raise TypeError(f"want an integer, not {value}")
    return operator.index(value)


def _item(literal: Variable) -> Variable:
    return literal if isinstance(literal, str) else _integer(literal)


def _variables(listed: Variable | Iterable[Variable] | None) -> list[Variable] | None:
    if listed is None:
        return None
    if isinstance(listed, str) or not isinstance(listed, Iterable):
        return [_item(listed)]
    return [_item(variable) for variable in listed]


def _choices(assume: Choices) -> Sequence[object] | None:
    if not isinstance(assume, Mapping):
        return _variables(assume)
    pairs: list[tuple[Variable, bool]] = []
    for variable, value in assume.items():
        if isinstance(value, str):
            pairs.append((f"{variable}={value}", True))
        elif value in (True, False):
            pairs.append((_item(variable), bool(value)))
        else:
            raise TypeError(f"the choice for {variable!r} is {value!r}; want True, False or the name of a state")
    return pairs


def _amounts(amounts: Amounts | None) -> list[tuple[Variable, str]] | None:
    if amounts is None:
        return None
    return [(_item(literal), write_number(amount)) for literal, amount in amounts.items()]
