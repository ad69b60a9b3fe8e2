"""Bounds for the nodes of the tree, with all plans of sibling nodes side by side."""
