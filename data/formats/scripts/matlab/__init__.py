"""The part of MATLAB and Octave that is followed."""
