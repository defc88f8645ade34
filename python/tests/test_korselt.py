import _thread
import doctest
import itertools
import os
import random
import signal
import subprocess
import sys
import threading
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

import korselt

PROJECT = Path(__file__).parents[2]
HARD = (2**521 - 1) * (2**607 - 1)


class Index:
    def __init__(self, value):
        self.value = value

    def __index__(self):
        return self.value


def test_examples_in_the_docs():
    documented = {sys.modules[getattr(korselt, name).__module__] for name in korselt.__all__}
    docstrings = [doctest.testmod(module) for module in [korselt, *documented]]
    assert sum(result.attempted for result in docstrings) > 15
    assert not any(result.failed for result in docstrings)
    results = []
    for page in ["README.md", "docs/python.md", "docs/guide.md"]:
        text = (PROJECT / page).read_text(encoding="utf-8").replace("\n```", "\n\n```")
        test = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
        results.append(doctest.DocTestRunner().run(test))
    assert all(result.attempted > 0 and result.failed == 0 for result in results)


def test_answers_equal_sympy():
    generator = random.Random(1)
    numbers = [*range(1, 3000), *korselt.members("carmichael", 10**8)]
    numbers += [generator.getrandbits(bits) + 1 for bits in range(20, 80) for _ in range(3)]
    for n in numbers:
        assert korselt.is_carmichael(n) == sympy.is_carmichael(n), n
        assert korselt.carmichael_lambda(n) == sympy.reduced_totient(n), n


def test_polynomials_equal_sympy():
    x = sympy.Symbol("x")
    for n in [0, 1, 2, 31, 300]:
        expected = sympy.Poly(sympy.bernoulli(n, x), x).all_coeffs()[::-1]
        assert korselt.bernoulli_polynomial(n) == [Fraction(c.p, c.q) for c in expected]


def test_korselt_numbers():
    assert list(korselt.members("lucas-carmichael", 1000)) == [399, 935]
    assert korselt.count("korselt:1", 10**6) == 43
    assert korselt.contains("korselt:-2", 598) and not korselt.contains("korselt:2", 598)
    assert "lucas-carmichael" in korselt.inspect(399).sets


def test_ranges_and_filters():
    assert list(korselt.members("carmichael", 561, 1729)) == [561, 1105]
    assert korselt.count("s", stop=10**6) == 7048
    assert korselt.count("s", 300, stop=1000) == korselt.count("s", start=300, stop=1000) == 1
    assert korselt.count("s", 10**4, shape="hexagonal", threads=1) == 5
    assert sum(1 for _ in korselt.members("s", 10**7)) == 75150
    assert list(itertools.islice(korselt.members("squarefree", 10**18), 4)) == [2, 3, 5, 6]


def test_any_integer_is_taken():
    n = 1791562810662585767521
    assert list(korselt.members("carmichael", Index(n), Index(n + 1))) == [n]
    assert korselt.is_carmichael(sympy.Integer(n)) and not korselt.is_primary(Index(n))
    assert korselt.digit_sum(10**5000 - 1, 10) == 45000
    assert korselt.denominator("no-constant", Index(10**7)).bit_length() > 5000
    assert korselt.inspect(2**200).factors == (korselt.PrimePower(2, 200, 1, True),)
    assert len({korselt.inspect(561), korselt.inspect(Index(561))}) == 1


@pytest.mark.parametrize(
    ("error", "cause", "call"),
    [
        (ValueError, "did you mean", lambda: korselt.count("carmicheal", 10)),
        (ValueError, "limit", lambda: korselt.members("s", 10**400)),
        (ValueError, "above STOP", lambda: korselt.count("s", 9, 5)),
        (ValueError, "negative", lambda: korselt.is_carmichael(-561)),
        (ValueError, "negative", lambda: korselt.count("s", -(10**30), 5)),
        (ValueError, "threads", lambda: korselt.count("s", 5, threads=0)),
        (ValueError, "at least 1", lambda: korselt.contains("s:0", 5)),
        (ValueError, "from n = 1", lambda: korselt.carmichael_lambda(0)),
        (ValueError, "base", lambda: korselt.digit_sum(5, 1)),
        (ValueError, "limit", lambda: korselt.bernoulli_polynomial(10**30)),
        (ValueError, "unknown kind", lambda: korselt.denominator("numbers", 1)),
        (TypeError, "float", lambda: korselt.count("s", 1e6)),
        (TypeError, "bytes", lambda: korselt.inspect(b"561")),
        (TypeError, "int", lambda: korselt.count(5, 5)),
        (TypeError, "stop is missing", lambda: korselt.count("s")),
        (TypeError, "stop is missing", lambda: korselt.members("s", start=2000)),
        (TypeError, "None", lambda: korselt.count("s", 2000, None)),
        (TypeError, "too many", lambda: korselt.count("s", 1, 2, stop=3)),
        (TypeError, "too many", lambda: korselt.count("s", 1, 2, 3)),
    ],
)
def test_bad_input(error, cause, call):
    with pytest.raises(error, match=cause):
        call()


def test_undecided_and_probable_are_not_plain_answers():
    with pytest.raises(korselt.UndecidedError):
        korselt.contains("squarefree", HARD, effort=0)
    with pytest.raises(korselt.UndecidedError):
        korselt.carmichael_lambda(HARD, effort=0)
    assert korselt.inspect(HARD, effort=0).unfactored == HARD
    with pytest.warns(korselt.ProbableWarning):
        assert korselt.contains("squarefree", 2**127 - 1)


def interrupt(call):
    # The timer can fire only if the call has released the GIL.
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        call()


def test_ctrl_c_stops_long_calls():
    # A shell starts its background jobs with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    interrupt(lambda: korselt.count("carmichael", 10**24))
    interrupt(lambda: korselt.inspect(HARD, effort=10**6))
    listing = korselt.members("carmichael", 10**24)
    interrupt(lambda: next(listing))
    with pytest.raises(RuntimeError, match="incomplete"):
        next(listing)


def test_repr_has_every_digit() -> None:
    n, digits = 10**5000, "1" + "0" * 5000
    assert repr(korselt.inspect(n)).startswith(f"Inspection(n={digits}, proven=True, factors=(")
    assert str(korselt.PolygonalForm(1, n, 3)).endswith(f"(multiplier=1, rank={digits}, index=3)")
    assert f"(p={digits}, e=1," in repr(korselt.PrimePower(n, 1, 1, False))
    assert eval(repr(korselt.inspect(1729)), vars(korselt)) == korselt.inspect(1729)


FORKING = """
import itertools, os, signal, sys, korselt

inherited = korselt.members("s", 10**7)
taken = list(itertools.islice(inherited, int(sys.argv[1])))
if os.fork() == 0:
    signal.alarm(60)  # A child that hangs must not outlive the test.
    try:
        next(inherited)
    except RuntimeError as error:
        print(error)
    del inherited
    print(next(korselt.members("s", 1000)))
else:
    print(os.wait()[1], len([*taken, *inherited]))
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system has no fork")
@pytest.mark.parametrize("taken", [0, 5])
def test_an_inherited_iterator_raises_and_the_parent_goes_on(taken: int) -> None:
    printed = subprocess.check_output([sys.executable, "-c", FORKING, str(taken)], text=True)
    complaint, *rest = printed.splitlines()
    assert "inherited through fork" in complaint
    assert rest == ["231", "0 75150"]
