//! Octrees, quadtrees and strip trees.
