"""The paper's flow model."""
