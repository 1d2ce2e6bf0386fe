"""Names for the array types that every layer passes around."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# One number, or one number per sample. NumPy's stubs cannot follow arithmetic on that union.
Value: TypeAlias = Any
Values: TypeAlias = Mapping[str, Value]
