"""The inspection policy study: how often to inspect, with what, and when to repair."""
