"""These pages, jobs and API operations join several features, and so stand above them all."""
