"""Neural networks and augmentation in plain PyTorch, independent of Lightning."""
