"""Types from packages that need not be installed.

A type checker sees the real ones. At run time, as for `typing.get_type_hints`, they are `Any`.
"""

import sys
from typing import TYPE_CHECKING, Any

__all__ = ["Answers", "Array", "Unpack"]

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
    from typing_extensions import Unpack

    Answers = NDArray[np.bool_]
    Array = NDArray[Any]
else:
    Answers = Array = Any
    if sys.version_info >= (3, 11):
        from typing import Unpack
    else:

        class Unpack:
            def __class_getitem__(cls, _: type) -> object:
                return Any
