"""What the conveyor's algorithms share."""
