"""Expected costs at sizes beyond simulation, and the crossovers that follow from them."""
