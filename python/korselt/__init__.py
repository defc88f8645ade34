"""Fast, exact tabulation of Carmichael numbers and their relatives.

The sets are "carmichael", "primary", "s", "s-even", "s:D", "knodel:D", "knodel-hat:D",
"squarefree", "exceptional", "lucas-carmichael" and "korselt:A". Ranges are half open, like `range`.
Long calls release the GIL and stop on Ctrl-C. `help(korselt.count)` lists the conditions.

>>> count("primary", 10**12)
757
"""

from . import _native
from ._bernoulli import bernoulli_polynomial, denominator, denominator_primes
from ._membership import contains, is_carmichael, is_primary
from ._numbers import carmichael_lambda, decomposition, digit_sum, evaluate, inspect
from ._search import array, count, factorizations, form, members, merge
from ._signals import IncompleteError, PartialWarning, ProbableWarning, UndecidedError
from ._tables import read_table, verify
from ._types import (
    Decomposition,
    Finding,
    Inspection,
    PolygonalForm,
    PrimePower,
    UniversalForm,
    Verification,
)

__version__ = _native.VERSION
__all__ = [
    "Decomposition",
    "Finding",
    "IncompleteError",
    "Inspection",
    "PartialWarning",
    "PolygonalForm",
    "PrimePower",
    "ProbableWarning",
    "UndecidedError",
    "UniversalForm",
    "Verification",
    "array",
    "bernoulli_polynomial",
    "carmichael_lambda",
    "contains",
    "count",
    "decomposition",
    "denominator",
    "denominator_primes",
    "digit_sum",
    "evaluate",
    "factorizations",
    "form",
    "inspect",
    "is_carmichael",
    "is_primary",
    "members",
    "merge",
    "read_table",
    "verify",
]
