"""The meridional section from gmsh, and the shell and solid meshes that it sweeps out."""
