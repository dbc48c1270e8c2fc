//! The lazy CSG tree and the B-rep it evaluates to.
