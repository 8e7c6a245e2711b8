"""Is this statement true here? Theorems, claims, codes and constructions."""
