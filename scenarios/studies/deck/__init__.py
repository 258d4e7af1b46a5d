"""The deck economics study: which repairs pay, which decks to fund, and the worth of an overlay."""
