"""Users' files into clean frames and series."""
