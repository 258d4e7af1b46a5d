"""The mathematics of the engineering studies, one package each."""
