"""What a disruption, and each plan for it, costs the people who are travelling."""
