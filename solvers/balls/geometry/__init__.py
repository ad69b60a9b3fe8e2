"""The paper's geometric constructions."""
