"""jacint's functions as SymPy classes. Derivatives and values come from the native library."""

import functools
from typing import Any, ClassVar

import sympy
from sympy.core.function import ArgumentIndexError

from ._protocol import JacintError, ask

_BITS_PER_DIGIT = 3.32


def _exact(number: Any) -> str:
    """A real or complex float's own value, in plain syntax."""
    real, imaginary = (sympy.Rational(part) for part in sympy.sympify(number).as_real_imag())
    return f"({real})+({imaginary})*I"


class JacintFunction(sympy.Function):
    """The base of the classes. An elliptic one takes the modulus k last, never m = k**2."""

    plain: ClassVar[str]
    tex: ClassVar[str]

    @classmethod
    def eval(cls, *arguments: Any) -> Any:
        if cls.plain in AT_ZERO and arguments[0].is_zero:
            return AT_ZERO[cls.plain]
        return None

    def fdiff(self, argindex: int = 1) -> Any:
        try:
            symbols, derivative = _partial(self.plain, len(self.args), argindex)
        except JacintError as error:
            raise ArgumentIndexError(self, argindex) from error
        return derivative.xreplace(dict(zip(symbols, self.args, strict=True)))

    def _eval_evalf(self, prec: int) -> Any:
        if not all(argument.is_number for argument in self.args):
            return None
        digits = int(prec / _BITS_PER_DIGIT) + 3
        # A large argument loses as many digits as it has before its point.
        spare = 20 + len(str(int(max(abs(argument.evalf(5)) for argument in self.args))))
        values = [
            argument if argument.is_Rational else argument.evalf(digits + spare)
            for argument in self.args
        ]
        return self._value(values, digits)

    @classmethod
    def _value(cls, arguments: Any, digits: int) -> Any:
        call = f"{cls.plain}({','.join(map(_exact, arguments))})"
        return sympy.sympify(ask(op="eval", expr=call, digits=digits)["result"]).evalf(digits)

    @classmethod
    def _imp_(cls, *arguments: Any) -> Any:
        """What `lambdify` calls: on floats, or on NumPy arrays element by element."""
        if any(getattr(argument, "ndim", 0) for argument in arguments):
            numpy = __import__("numpy")
            return numpy.real_if_close(numpy.vectorize(cls._imp_, otypes=[complex])(*arguments))
        value = complex(cls._value([complex(argument) for argument in arguments], 17))
        return value if value.imag else value.real

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        arguments = ", ".join(printer._print(argument) for argument in self.args)
        return f"{self.tex}{f'^{{{exp}}}' if exp else ''}\\left({arguments}\\right)"


class real_root_of(sympy.Function):
    """`real_root_of(Lambda(z, p), j)` is the j-th real root of p, the least being the first."""

    @classmethod
    def eval(cls, polynomial: Any, index: Any) -> Any:
        if polynomial.free_symbols or not index.is_Integer:
            return None
        known = sympy.Poly(polynomial.expr, *polynomial.variables)
        if not all(coefficient.is_Number for coefficient in known.coeffs()):
            return None
        exact = sympy.Poly([sympy.Rational(number) for number in known.all_coeffs()], known.gen)
        roots = exact.real_roots()
        return roots[index - 1] if 1 <= index <= len(roots) else sympy.nan

    def _eval_evalf(self, prec: int) -> Any:
        digits = int(prec / _BITS_PER_DIGIT) + 3
        polynomial, index = self.args
        if polynomial.free_symbols:
            return None
        rounded = sympy.expand(polynomial.expr).evalf(2 * digits)
        root = self.eval(sympy.Lambda(polynomial.variables, rounded), index)
        return None if root is None else root.evalf(digits)


@functools.cache
def _partial(plain: str, arity: int, index: int) -> tuple[Any, Any]:
    from . import diff

    symbols = sympy.symbols(f"x:{arity}", cls=sympy.Dummy)
    return symbols, diff(CLASSES[plain](*symbols), symbols[index - 1])


AT_ZERO = {
    **dict.fromkeys(("sn", "sc", "sd", "am", "epsilon", "zeta", "Pi", "LegendrePi"), sympy.S.Zero),
    **dict.fromkeys(("cn", "dn", "nc", "nd", "cd", "dc"), sympy.S.One),
    **dict.fromkeys(("ns", "cs", "ds"), sympy.S.ComplexInfinity),
}

CLASSES: dict[str, Any] = {}


def define(plain: str, arity: int, tex: str | None = None, name: str | None = None) -> Any:
    """The class for a function of plain syntax."""
    members = {
        "plain": plain,
        "nargs": arity,
        "tex": tex or f"\\operatorname{{{plain}}}",
        "__module__": "jacint.sympy",
        "__doc__": f"`{plain}` of jacint's plain syntax.",
    }
    metaclass: Any = type(JacintFunction)
    CLASSES[plain] = metaclass(name or plain, (JacintFunction,), members)
    return CLASSES[plain]
