"""The mathematics of bridge management: typed arrays in, frozen results out, no database."""
