"""What every layer here shares: a program, its region and its clock."""
