"""The figures, one module for each job that draws them."""
