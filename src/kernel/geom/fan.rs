//! The ways in which the faces round a corner can meet three at a time: the triangulations of a
//! polygon.

/// More regions than this have too many ways to try them all.
pub const MAX_REGIONS: usize = 12;

/// Every three of `count` corners, rising.
pub fn all_triples(count: usize) -> impl Iterator<Item = [usize; 3]> {
    (0..count).flat_map(|c| (0..c).flat_map(move |b| (0..b).map(move |a| [a, b, c])))
}

/// Every way to cut a polygon of `count` corners into triangles that are `allowed`. Their corners
/// rise.
pub fn triangulations(count: usize, allowed: &impl Fn([usize; 3]) -> bool) -> Vec<Vec<[usize; 3]>> {
    between(0, count - 1, allowed)
}

fn between(
    first: usize,
    last: usize,
    allowed: &impl Fn([usize; 3]) -> bool,
) -> Vec<Vec<[usize; 3]>> {
    if last - first < 2 {
        return vec![Vec::new()];
    }
    let with_apex = |apex: usize| {
        let above = between(apex, last, allowed);
        let both = move |below: Vec<[usize; 3]>| {
            above
                .iter()
                .map(|above| [&below[..], above, &[[first, apex, last]]].concat())
                .collect::<Vec<_>>()
        };
        between(first, apex, allowed).into_iter().flat_map(both)
    };
    (first + 1..last)
        .filter(|&apex| allowed([first, apex, last]))
        .flat_map(with_apex)
        .collect()
}

/// The triangles at one corner, from the side that it shares with the next corner to that with the
/// one before.
pub fn outline_of(triangles: &[[usize; 3]], corner: usize, count: usize) -> Vec<[usize; 3]> {
    let mut own: Vec<[usize; 3]> = triangles
        .iter()
        .copied()
        .filter(|triangle| triangle.contains(&corner))
        .collect();
    own.sort_by_key(|triangle| {
        triangle
            .iter()
            .map(|&other| (other + count - corner) % count)
            .sum::<usize>()
    });
    own
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ways_are_counted_by_the_catalan_numbers() {
        assert_eq!(
            [3, 4, 5, 6, 7].map(|count| triangulations(count, &|_| true).len()),
            [1, 2, 5, 14, 42]
        );
        assert_eq!(triangulations(7, &|triangle| triangle[0] == 0).len(), 1);
    }
}
