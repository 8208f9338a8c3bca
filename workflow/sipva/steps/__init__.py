"""One function for each step, which gives it its settings, its random stream and its inputs."""
