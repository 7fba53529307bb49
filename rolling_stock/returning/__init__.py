"""The way back to the monthly roster, after a day has left formations out of place."""
