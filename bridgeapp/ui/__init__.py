"""Every page shares these formats, colours, charts, tables and exports."""
