"""These models hold what a works programme is asked, what it finds and what it rests on."""
