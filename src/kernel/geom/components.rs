//! Connected components, by union and find.

/// For each of `count` items, the least item that `links` connect it with.
pub fn components(count: usize, links: impl IntoIterator<Item = [usize; 2]>) -> Vec<usize> {
    let mut leaders: Vec<usize> = (0..count).collect();
    for link in links {
        let [a, b] = link.map(|item| leader_of(item, &mut leaders));
        leaders[a.max(b)] = a.min(b);
    }
    (0..count)
        .map(|item| leader_of(item, &mut leaders))
        .collect()
}

/// The members of each component, ordered by their first members.
pub fn connected_groups(
    count: usize,
    links: impl IntoIterator<Item = [usize; 2]>,
) -> Vec<Vec<usize>> {
    let mut groups = vec![Vec::new(); count];
    components(count, links)
        .into_iter()
        .enumerate()
        .for_each(|(item, leader)| groups[leader].push(item));
    groups.retain(|members| !members.is_empty());
    groups
}

fn leader_of(mut item: usize, leaders: &mut [usize]) -> usize {
    while leaders[item] != item {
        leaders[item] = leaders[leaders[item]];
        item = leaders[item];
    }
    item
}
