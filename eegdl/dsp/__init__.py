"""Pure functions on batched tensors. Time is the last axis unless a docstring says otherwise."""
