"""The studies assume these figures of traffic: orders of magnitude, in any usual currency."""

TRUCK_PCT, CAR_COST_KM, TRUCK_COST_KM = 10, 0.3, 1.0
