"""These services compute a programme that plans each component, or each overall grade, apart."""
