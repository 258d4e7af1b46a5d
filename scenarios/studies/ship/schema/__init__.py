"""These models hold what a ship collision study is asked, what it finds and what it rests on."""
