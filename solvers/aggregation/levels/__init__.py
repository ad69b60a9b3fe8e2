"""The paper's three levels: tact times, lots over the intervals, and the choice of blocks."""
