"""Downloads from Space-Track and CelesTrak, and the archive that keeps them."""
