import doctest
import itertools
import math
import random
import sys
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import geosat
from geosat import Model

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"


def test_the_package_is_the_installed_wheel() -> None:
    assert ROOT not in Path(geosat.__file__).parents
    assert Path(geosat.__file__).with_name("py.typed").exists()


def test_the_manual_shows_what_is_printed(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(ROOT)
    text = (ROOT / "docs" / "python.md").read_text().replace("```", "") + str(geosat.__doc__)
    results = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0))
    assert results.attempted > 5
    assert results.failed == 0


@pytest.mark.parametrize("seed", range(6))
def test_answers_match_brute_force(seed: int) -> None:
    r = random.Random(seed)
    clauses = [[r.choice([-1, 1]) * r.randint(1, 6) for _ in range(3)] for _ in range(8)]
    weights = {s * v: Fraction(r.randint(1, 9), r.randint(1, 9)) for v in range(1, 7) for s in (-1, 1)}
    with Model(clauses, vars=6, weights=weights if seed % 2 else None) as model:
        for _ in range(8):
            assume = [r.choice([-1, 1]) * r.randint(1, 6) for _ in range(r.randint(0, 3))]
            weighed = {
                point: math.prod(weights[literal] for literal in point) if seed % 2 else 1
                for point in itertools.product(*[(-v, v) for v in range(1, 7)])
                if all(set(clause) & set(point) for clause in clauses) and set(assume) <= set(point)
            }
            count = model.count(assume)
            assert count == sum(weighed.values())
            assert type(count) is (Fraction if seed % 2 else int)
            for v, marginal in model.marginals(assume).items():
                share = sum(weight for point, weight in weighed.items() if v in point)
                assert marginal.count == share
                assert marginal.probability == (Fraction(share) / sum(weighed.values()) if weighed else None)
            assert [best.value for best in model.optimize(assume, top=3)] == sorted(weighed.values())[:-4:-1]
            assert model.explain(assume).possible == bool(weighed)
            drawn = model.sample(5, assume)
            assert len(drawn) == 5 * bool(weighed)
            assert all(tuple(int(v) if value else -int(v) for v, value in one.items()) in weighed for one in drawn)


def test_numbers_of_any_length() -> None:
    limit = sys.get_int_max_str_digits()
    with Model([[1, 2]], vars=20_000) as model:
        assert model.count() == 3 * 2**19_998
        assert model.marginals(only=[1])[1].probability == Fraction(2, 3)
    long = Fraction(-(7**9000), 10**5000 + 1)
    with Model([[1]], weights={1: long, -1: 1}) as model:
        assert model.count() == long
    with Model([[1]]) as model:
        assert model.optimize(minimize={1: long})[0].value == long
        assert model.optimize(minimize={1: Fraction(-1, 2**15_000)})[0].value == Fraction(-1, 2**15_000)
    assert sys.get_int_max_str_digits() == limit


def test_weights_of_each_type_are_exact() -> None:
    with Model([[1], [2], [3], [-4]], weights={1: 0.1, 2: Decimal("0.3"), 3: "1/7", 4: Fraction(1, 3)}) as model:
        assert model.count() == Fraction(1, 350)


def test_rounded_numbers() -> None:
    with Model([], vars=2000, numbers="float") as model:
        count = model.count()
        assert isinstance(count, Decimal)
        assert abs(count / 2**2000 - 1) < 1e-14
        assert model.count(range(1, 1999)) == 4.0
        assert model.count([1, -1]) == 0.0


def test_complex_weights(tmp_path: Path) -> None:
    (path := tmp_path / "f.cnf").write_text("p cnf 1 0\nc p weight 1 1/2 3 0\nc p weight -1 1 0 0\n")
    with Model(path) as model:
        assert model.count() == geosat.Complex(Fraction(3, 2), 3)


def test_a_network() -> None:
    with Model(EXAMPLES / "garden.bif") as model, Model(EXAMPLES / "garden.bif", numbers="exact") as exact:
        assert exact.count({"Rain": "heavy"}) == Fraction(1, 10)
        assert model.count("Rain=heavy") == pytest.approx(0.1)
        assert exact.marginals({"Sky": "cloudy"})["Rain=light"].probability == Fraction(9, 20)
        assert model.marginals({"Sky": "cloudy"})["Rain=light"].probability == pytest.approx(0.45)
        assert all(one["Sky=cloudy"] for one in model.sample(5, {"Rain": "heavy"}))
        with pytest.raises(geosat.ImpossibleError):
            model.marginals({"Rain": "heavy", "Sky": "clear"})


def test_names_are_never_taken_for_signs_or_numbers() -> None:
    names = ["x", "-x", "1", 'a, "b"\n']
    with Model([[1], [-2], [-3], [4]], names=names) as model:
        wanted: geosat.Configuration = {"x": True, "-x": False, "1": False, names[3]: True}
        assert model.sample() == [wanted]
        assert model.count(wanted) == 1
        assert model.count({"x": False}) == model.count("1") == 0


def test_seeds() -> None:
    with Model([[1, 2]], vars=40) as model:
        assert model.sample(3, seed=1) == model.sample(3, seed=1) != model.sample(3, seed=2)
        assert model.sample() != model.sample()
    with Model([[1, 2]], vars=3, show=[1]) as model:
        assert 400 < Counter(one[1] for one in model.sample(1000, seed=1))[True] < 600


def test_errors_are_exceptions_and_the_model_goes_on(tmp_path: Path) -> None:
    with Model(EXAMPLES / "bicycle.cnf") as model:
        with pytest.raises(geosat.RequestError, match='the nearest are "Motor"'):
            model.count(["Moter"])
        with pytest.raises(TypeError):
            model.count([True])
        with pytest.raises(geosat.RequestError):
            model.count(timeout=math.nan)
        assert model.count("Motor") == 8
    with pytest.raises(geosat.GeosatError, match="closed"):
        model.count()
    (path := tmp_path / "f.cnf").write_text("p cnf 2 1\n1 x 0\n")
    with pytest.raises(geosat.InputError, match=r"f\.cnf:2"):
        Model(path)
    with pytest.raises(geosat.InputError, match="clause 1 has 0"):
        Model([[1, 0]])
    with pytest.raises(geosat.GeosatError, match="--memory"):
        Model([[1]], memory="plenty")
    with pytest.raises(geosat.MemoryLimitError):
        Model([], vars=50_000_000, memory="64MiB")
    path.write_text("p cnf 2 2\n1 0\n")
    with pytest.warns(geosat.GeosatWarning, match=r"f\.cnf"):
        Model(path).close()
