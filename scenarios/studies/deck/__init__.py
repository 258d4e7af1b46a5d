"""The deck study finds which repairs pay, which decks to fund, and the worth of an overlay."""
