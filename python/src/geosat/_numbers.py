"""Numbers to and from text, at any length.

Python refuses to convert more than 4,300 digits at once. That limit belongs to the whole
interpreter, so it is left alone, and long numbers are converted in halves.
"""

import math
import sys
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import NamedTuple, TypeAlias

Real: TypeAlias = int | Fraction | float | Decimal
"""An exact value is an int or a Fraction. A rounded one is a float, or a Decimal if it is past a float's range."""


class Complex(NamedTuple):
    """The count of a formula with complex weights."""

    real: Real
    imag: Real

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))


Number: TypeAlias = Real | Complex

SHORT = 600  # digits; no setting of the limit is lower than 640


def read_integer(text: str) -> int:
    if len(text) <= SHORT:
        return int(text)
    if text[0] == "-":
        return -read_integer(text[1:])
    low = len(text) // 2
    shift: int = 10**low
    return read_integer(text[:-low]) * shift + read_integer(text[-low:])


def write_integer(value: int) -> str:
    if value.bit_length() <= 3 * SHORT:
        return str(value)
    if value < 0:
        return "-" + write_integer(-value)
    digits = value.bit_length() * 3 // 20  # About half of them.
    high, low = divmod(value, 10**digits)
    return write_integer(high) + write_integer(low).zfill(digits)


def read_exact(text: str, *, weight: bool) -> int | Fraction:
    """Reads an integer, a fraction or a decimal. A weight is a Fraction even if it is whole."""
    top, _, bottom = text.partition("/")
    whole, _, decimals = top.partition(".")
    if not (weight or bottom or decimals):
        return read_integer(whole)
    return Fraction(read_integer(whole + decimals), read_integer(bottom or "1") * 10 ** len(decimals))


def read_rounded(text: str) -> float | Decimal:
    near = float(text)
    if sys.float_info.min <= abs(near) < math.inf:
        return near
    return Decimal(text) or 0.0


def write_number(value: Real | str) -> str:
    """Spells a weight or a cost. A float stands for its shortest decimal, so that 0.1 is a tenth."""
    if isinstance(value, Rational):
        return f"{write_integer(int(value.numerator))}/{write_integer(int(value.denominator))}"
    return str(value)
