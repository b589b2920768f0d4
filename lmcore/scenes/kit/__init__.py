"""What scenes are made of, and how they become frames."""
