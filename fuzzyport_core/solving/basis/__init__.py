"""What the questions and the engines share: programs, their region and their clock."""
