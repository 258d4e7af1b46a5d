"""The limited rows that tie units together."""

from models_engine.arrays import BoolArray, FloatArray


def over_limits(uses: FloatArray, limits: FloatArray | float) -> BoolArray:
    """Return which limits are exceeded by more than rounding."""
    return uses > limits * (1 + 1e-12) + 1e-7
