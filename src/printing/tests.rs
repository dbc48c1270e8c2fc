//! Each problem is found in a solid that has it, and not in one that just avoids it.
