"""The one path that every model takes: train, enroll, score, measure."""
