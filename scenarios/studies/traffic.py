"""What the studies assume of traffic: orders of magnitude, in any of the usual currencies."""

TRUCK_PCT, CAR_COST_KM, TRUCK_COST_KM = 10, 0.3, 1.0
