"""What each release stored, showed and offered, and the checks that later code keeps it."""
