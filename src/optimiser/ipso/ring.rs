//! The ring topology ("lbest"; Eberhart and Kennedy, 1995). A particle hears only of its neighbours by number, so news
//! of a good place takes several iterations to go round.

/// For each particle, the one with the least key among itself and its `neighbours` on each side. Empty if there is no
/// ring, or it is so wide that every particle hears all.
pub(super) fn guides(own_keys: &[f64], neighbours: usize) -> Vec<u32> {
    let size = own_keys.len();
    if neighbours == 0 || 2 * neighbours + 1 >= size {
        return Vec::new();
    }
    let guide = |particle: usize| {
        let heard = (0..=2 * neighbours).map(|step| (particle + size - neighbours + step) % size);
        let better = |best: usize, other: usize| {
            if own_keys[other] < own_keys[best] {
                other
            } else {
                best
            }
        };
        heard.fold(particle, better) as u32
    };
    (0..size).map(guide).collect()
}

#[cfg(test)]
mod tests {
    use super::guides;

    #[test]
    fn a_particle_follows_the_best_that_it_hears_round_the_ring() {
        let keys = [1.0, 5.0, 4.0, 4.0, 9.0, 8.0];
        assert_eq!(guides(&keys, 1), [0, 0, 2, 3, 3, 0]);
        assert_eq!(guides(&keys, 2), [0, 0, 0, 3, 0, 0]);
        assert!(guides(&keys, 0).is_empty() && guides(&keys, 3).is_empty());
    }
}
