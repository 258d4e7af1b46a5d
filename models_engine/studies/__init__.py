"""Each engineering study has its mathematics in one package."""
