"""NumPy, which only the array functions need."""

import importlib
from typing import Any


def numpy() -> Any:
    try:
        return importlib.import_module("numpy")
    except ImportError as error:
        raise ImportError("arrays need NumPy: pip install numpy", name="numpy") from error
