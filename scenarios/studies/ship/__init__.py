"""The ship collision study, and the screening of bridges over navigable water."""
