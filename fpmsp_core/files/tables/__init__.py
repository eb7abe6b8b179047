"""From a grid of cells to the roles of its columns, and on to jobs and machines."""
