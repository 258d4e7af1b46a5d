"""What every page shares: formats, colours, charts, tables and their exports."""
