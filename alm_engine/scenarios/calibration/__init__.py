"""Parameters from market history and from quoted volatilities. `calibrate` is the way in."""
