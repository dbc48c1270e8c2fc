//! Set operations that walk two trees together. Where either has a leaf, the other's subtree is not
//! searched.

use std::convert::Infallible;

use super::tree::{Colour, Family, Node, Tree, TreeKind, append_family};
use crate::kernel::boolean::SetOp;

impl Tree {
    /// `self` and `other`, two trees of one kind in one root, put through `op`.
    pub fn combine(&self, op: SetOp, other: &Tree) -> Tree {
        let mut records = Vec::new();
        let Ok(root) = merge(self.kind(), op, self.root(), other.root(), &mut records);
        Tree::new(self.kind(), root, records)
    }
}

fn merge(
    kind: TreeKind,
    op: SetOp,
    a: Node,
    b: Node,
    records: &mut Vec<Family>,
) -> Result<Colour, Infallible> {
    use Node::*;
    use SetOp::*;
    let result = match (op, a, b) {
        (Union, Black, _) | (Union, _, Black) => Black,
        (Intersection | Difference, White, _)
        | (Intersection, _, White)
        | (Difference, _, Black) => White,
        (Union, White, kept) | (Union | Difference, kept, White) => kept,
        (Intersection, Black, kept) | (Intersection, kept, Black) => kept,
        _ => {
            let (a, b) = (a.children(), b.children());
            return append_family(kind, records, |digit, records| {
                merge(kind, op, a[digit], b[digit], records)
            });
        }
    };
    if let Grey(subtree) = result {
        records.extend_from_slice(subtree);
    }
    Ok(result.colour())
}
