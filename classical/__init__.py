"""The classical small-space algorithms of Beame, Clifford and Machmouchi, on a counted input.

The public names are listed in ``__init__.pyi`` and load on first use, so that importing the
package costs neither Numba nor Qiskit.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
