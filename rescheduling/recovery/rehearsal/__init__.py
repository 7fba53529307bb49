"""A rehearsal: the rest of a day played through, first come first served, as signallers would.

It finds a sequence, tracks, and stand-ins for formations that are late. Its times are only close
to the forecast's, which has the last word.
"""
