from .api import InputError as InputError
from .api import Result as Result
from .api import ed as ed
from .api import f0 as f0
from .api import f0_parity as f0_parity
from .api import fk as fk
from .api import max as max
from .api import median as median
from .api import min as min
from .api import order as order
from .api import run as run
from .api import sort as sort
from .comparisons.comparison import compare as compare
from .cost.klauck import sort_cost as sort_cost
from .estimates.estimate import estimate as estimate
from .explaining.block_circuit import circuit as circuit
from .explaining.explain import explain as explain
from .generated import generate as generate
from .io.reading import read as read
from .own.tape import Tape as Tape
from .plots.figure import plot as plot
from .plots.fitting import fits as fits
from .search.lists import schedule as schedule
from .sweeps.grid import sweep as sweep

__version__: str
