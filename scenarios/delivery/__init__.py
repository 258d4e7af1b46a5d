"""An approved programme is followed, checked, rolled forward and reported on."""
