"""The Risk page and its API show cartographies with no works or under a programme."""
