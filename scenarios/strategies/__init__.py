"""Budget strategies: shares by grade of whole families, over any horizon."""
