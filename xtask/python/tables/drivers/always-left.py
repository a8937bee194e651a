"""A policy that has learned nothing: it asks for the lane on the left at every step."""

import numpy as np

from lanebench.policy import serve

serve(lambda observations: np.zeros(len(observations), dtype=np.int64), action="manoeuvre")
