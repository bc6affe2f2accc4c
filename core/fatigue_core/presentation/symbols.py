"""The symbol that an engineer writes for a parameter. Its label says which line or mode it belongs to."""

# By a parameter's name, or by the part before the underscore.
_SYMBOLS = {  # not translated
    "alpha": "α", "beta0": "β₀", "beta1": "β₁", "gamma": "γ", "mu": "μ", "sigma": "σ", "theta": "θ",
    "k1": "k₁", "k2": "k₂", "sf": "S₁", "share": "p", "mean": "μ", "sd": "s", "limit": "S∞",
    "knee_stress": "Sₖ", "knee_cycles": "Nₖ", "fall_cycles": "N₂", "T_N": "TN", "T_S": "TS",
    "rounding": "ρ", "elastic": "A", "plastic": "B", "power": "λ", "trend": "τ",
    "sigma_f": "σ′f", "eps_f": "ε′f", "K": "K′", "n": "n′", "log_c": "log C",
}  # fmt: skip


def symbol_of(name: str) -> str:
    first = name.partition("_")[0]
    return _SYMBOLS.get(name) or _SYMBOLS.get(first, first)
