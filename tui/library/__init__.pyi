# Written by `make docs` from the declared options. Change those, not this file.

from popterm.core import Cancelled as Cancelled
from popterm.core import InputError as InputError
from popterm.core import Model as Model
from popterm.core import Monitor as Monitor
from popterm.core import Report as Report
from popterm.core import Table as Table
from popterm.core import build_model as build_model
from popterm.core import eigen as eigen
from popterm.core import equilibrium as equilibrium
from popterm.core import growth as growth
from popterm.core import life as life
from popterm.core import ltre as ltre
from popterm.core import perturb as perturb
from popterm.core import project as project
from popterm.core import pva as pva
from popterm.core import recapture as recapture
from popterm.core import run as run
from popterm.core import screen as screen
from popterm.core import show as show
from popterm.core import simulate as simulate
from popterm.core import sweep as sweep
from popterm.core import transient as transient
from popterm.core import trend as trend
from popterm.data import load as load
from popterm.data import model_text as model_text

__version__: str
