//! Connected components.

/// The numbers below `count` in the groups that `links` connect, ordered by their first members.
pub fn connected_groups(count: usize, links: impl IntoIterator<Item = [usize; 2]>) -> Vec<Vec<usize>> {
    let mut leaders: Vec<usize> = (0..count).collect();
    for link in links {
        let [a, b] = link.map(|member| leader_of(member, &mut leaders));
        leaders[a.max(b)] = a.min(b);
    }
    let mut groups = vec![Vec::new(); count];
    (0..count).for_each(|member| groups[leader_of(member, &mut leaders)].push(member));
    groups.retain(|members| !members.is_empty());
    groups
}

fn leader_of(mut member: usize, leaders: &mut [usize]) -> usize {
    while leaders[member] != member {
        leaders[member] = leaders[leaders[member]];
        member = leaders[member];
    }
    member
}
