//! Selectors, blends, shells and holes.
