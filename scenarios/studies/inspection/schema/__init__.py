"""These models hold what an inspection study is asked, what it finds and what it rests on."""
