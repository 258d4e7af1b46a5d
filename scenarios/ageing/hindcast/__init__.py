"""The hindcast sets past forecasts beside what happened; every stated chance rests on it."""
