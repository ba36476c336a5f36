"""R, MATLAB and Python scripts. They are parsed, a small subset is followed, and nothing is run."""
