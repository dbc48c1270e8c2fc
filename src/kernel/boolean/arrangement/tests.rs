use super::*;
use crate::kernel::boolean::by_winding;
use crate::kernel::solid::tests::{grid_shape, shape};

/// The library finds the same solid with fractions.
#[test]
fn the_cells_that_are_wound_round_are_the_union() {
    let (mut random, context) = (fastrand::Rng::with_seed(3), BuildContext::new(0.2));
    for round in 0..40 {
        let make = if round % 2 == 0 { shape } else { grid_shape };
        let mut soup = Mesh::default();
        for _ in 0..3 {
            soup.append(make(&mut random).evaluate(&context).unwrap().mesh());
        }
        let cells = Arrangement::new(&soup, &context).unwrap();
        let solid: Vec<bool> = cells
            .windings(|_| true)
            .iter()
            .map(|&turns| turns > 0)
            .collect();
        let found = cells.boundary(&solid, |_, _| 0);
        let expected = by_winding(&soup, &context).unwrap().signed_volume();
        assert!(found.twins().is_ok(), "round {round}");
        assert!(
            (found.signed_volume() / expected - 1.0).abs() < 1e-7,
            "round {round}"
        );
    }
}
