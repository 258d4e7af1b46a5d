"""The Overview gives a perimeter's condition and risk, as seen, as forecast and as planned."""
