"""Each engineering study is a kind of saved question, listed in `scenarios.pages.kinds`."""
