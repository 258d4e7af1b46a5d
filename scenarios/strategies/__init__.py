"""A budget strategy plans the shares by grade of whole families, over any horizon."""
