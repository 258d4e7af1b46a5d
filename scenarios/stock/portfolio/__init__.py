"""The stock and the network's treatments become the portfolio on which projects are planned."""
