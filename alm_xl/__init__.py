"""Excel functions and workbooks for property/casualty interest-rate risk."""

__version__ = "0.2.0"
