import os


def T(name: str, value: float) -> float:
    return float(os.environ.get("T_" + name, value))
