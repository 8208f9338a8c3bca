"""The robust drift, its checks and verdict, and curved b(t)."""
