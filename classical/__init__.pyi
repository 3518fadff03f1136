from .core.errors import InputError as InputError
from .core.result import Result as Result
from .moments.api import f0 as f0
from .moments.api import f0_parity as f0_parity
from .moments.api import fk as fk
