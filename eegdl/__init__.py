"""Training and evaluation of EEG biometrics. Importing this package imports nothing heavy."""

__version__ = "0.1.0"
