"""The paper's model, stage by stage."""
