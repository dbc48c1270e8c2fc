//! Values, scopes, modules and limits.
