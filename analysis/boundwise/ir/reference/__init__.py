"""A concrete interpreter of the IR that stops at the first run-time error.

It shares nothing with the analyzer but the IR, so each can be tested against the other.
"""

from boundwise.ir.reference.inputs import Inputs
from boundwise.ir.reference.machine import Machine, run
from boundwise.ir.reference.observer import Observer, Place, Variables
from boundwise.ir.reference.outcome import Ending, Fault, Outcome

__all__ = ["Ending", "Fault", "Inputs", "Machine", "Observer", "Outcome", "Place", "Variables", "run"]
