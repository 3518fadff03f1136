"""Quantum sliding-window algorithms beside the classical ones, with their query counts.

The public names are listed in ``__init__.pyi`` and load on first use, so that importing the
package costs neither Numba nor Qiskit.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
