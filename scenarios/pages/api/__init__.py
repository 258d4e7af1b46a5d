"""The API asks and reads scenarios and studies of every kind."""
