"""Prints the seconds that pyAgrum takes to read a network and answer, and then the answer.

Arguments: the memory in GiB, the network, its evidence, and for BIF a variable or nothing.
"""

import importlib
import resource
import sys
import time
from pathlib import Path

import pyagrum


def ask_bif(path: str, evidence: str, target: str) -> list[float]:
    """Return the posteriors of the target, or without one the probability of the evidence."""
    engine = pyagrum.LazyPropagation(pyagrum.loadBN(path))
    engine.setEvidence(dict(item.split("=", 1) for item in evidence.split(",")))
    if not target:
        return [engine.evidenceProbability()]
    engine.addTarget(target)
    return list(engine.posterior(target).tolist())


def ask_uai(path: str, evidence: str) -> list[float]:
    """Return all posteriors. The field is built here, since pyAgrum's reader refuses most files."""
    words = iter(Path(path).read_text().split()[1:])
    sizes = [int(next(words)) for _ in range(int(next(words)))]
    scopes = [[int(next(words)) for _ in range(int(next(words)))] for _ in range(int(next(words)))]
    field = pyagrum.MarkovRandomField()
    for v, size in enumerate(sizes):
        field.add(pyagrum.RangeVariable(f"v{v}", "", 0, size - 1))
    # pyAgrum takes one table for a set of variables, and its first variable changes fastest.
    tables: dict[frozenset[int], pyagrum.Tensor] = {}
    for scope in scopes:
        table = pyagrum.Tensor()
        for v in reversed(scope):
            table.add(field.variable(f"v{v}"))
        table.fillWith([float(next(words)) for _ in range(int(next(words)))])
        key = frozenset(scope)
        tables[key] = tables[key] * table if key in tables else table
    for table in tables.values():
        field.addFactor(table)
    numbers = [int(word) for word in Path(evidence).read_text().split()]
    pairs = numbers[2 - len(numbers) % 2 :]
    engine = pyagrum.ShaferShenoyMRFInference(field)
    engine.setEvidence({f"v{v}": state for v, state in zip(pairs[::2], pairs[1::2], strict=True)})
    return [p for v in range(len(sizes)) for p in engine.posterior(f"v{v}").tolist()]


def main() -> None:
    """Answer the question on the command line."""
    memory, path, evidence, target = sys.argv[1:]
    resource.setrlimit(resource.RLIMIT_AS, (int(memory) << 30, int(memory) << 30))
    pyagrum.setNumberOfThreads(1)
    importlib.import_module("numpy")  # pyAgrum would do that on first use, while it is timed.
    start = time.perf_counter()
    answer = ask_bif(path, evidence, target) if path.endswith(".bif") else ask_uai(path, evidence)
    print(time.perf_counter() - start, *answer)


if __name__ == "__main__":
    main()
