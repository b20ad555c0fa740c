"""What an orbit flies through: weather, air, frames and the bodies that pull on it."""
