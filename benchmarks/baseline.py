"""The usual way to build such an app: `interact` and matplotlib, drawing one two-line chart."""

import matplotlib.pyplot as plt
import numpy as np
from ipywidgets import interact

years = np.linspace(0, 10, 200)


@interact(hazard=(0.01, 1.0, 0.001))
def survival(hazard=0.1):
    plt.plot(years, np.exp(-hazard * years), label="baseline")
    plt.plot(years, np.exp(-2 * hazard * years), label="stressed")
    plt.legend()
    plt.show()
