//! Names such as `x[3]`, which are bits of a bus.

use indexmap::IndexMap;

/// The bus and the index of a name such as `x[3]`.
pub fn bit_of(name: &str) -> Option<(&str, u32)> {
    let (bus, digits) = name.strip_suffix(']')?.rsplit_once('[')?;
    let index: u32 = digits.parse().ok()?;
    // `x[03]` and `x[+3]` are other names than `x[3]`.
    (!bus.is_empty() && index.to_string() == digits).then_some((bus, index))
}

/// One name, or a run of bits such as `x[7:4]`.
pub struct NameRun {
    pub text: String,
    /// How many names it stands for.
    pub count: usize,
}

/// `names` in their order, with all bits of a bus where its first one stood, from high to low.
pub fn name_runs<'n>(names: impl Iterator<Item = &'n str>) -> Vec<NameRun> {
    #[derive(PartialEq, Eq, Hash)]
    enum Entry<'n> {
        Bus(&'n str),
        /// With its position, as two ports may have one name.
        Single(&'n str, usize),
    }
    let mut entries: IndexMap<Entry, Vec<u32>> = IndexMap::new();
    for (position, name) in names.enumerate() {
        match bit_of(name) {
            Some((bus, index)) => entries.entry(Entry::Bus(bus)).or_default().push(index),
            None => drop(entries.insert(Entry::Single(name, position), Vec::new())),
        }
    }
    let mut runs = Vec::new();
    for (entry, mut indices) in entries {
        let bus = match entry {
            Entry::Bus(bus) => bus,
            Entry::Single(name, _) => {
                runs.push(NameRun {
                    text: name.into(),
                    count: 1,
                });
                continue;
            }
        };
        indices.sort_unstable();
        let adjacent = indices.chunk_by(|low, high| high - low == 1);
        runs.extend(adjacent.rev().map(|run| NameRun {
            text: match run {
                [low, .., high] => format!("{bus}[{high}:{low}]"),
                _ => format!("{bus}[{}]", run[0]),
            },
            count: run.len(),
        }));
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(names: &str) -> String {
        let runs = name_runs(names.split(' '));
        let count: usize = runs.iter().map(|run| run.count).sum();
        assert_eq!(count, names.split(' ').count());
        Vec::from_iter(runs.into_iter().map(|run| run.text)).join(" ")
    }

    #[test]
    fn adjacent_bits_become_a_range_and_a_gap_stays_visible() {
        assert_eq!(
            written("x[0] y[0] x[1] c y[1] x[2] x[9]"),
            "x[9] x[2:0] y[1:0] c"
        );
        assert_eq!(written("m[1][0] m[1][1] m[2][0]"), "m[1][1:0] m[2][0]");
    }

    #[test]
    fn what_is_no_plain_index_stays_as_it_is() {
        for names in [
            "x[00] x[01]",
            "[0] [1]",
            "x[-1] x[+1] x[]",
            "a a x[1] x[1]",
            "x[4294967296]",
        ] {
            assert_eq!(written(names), names);
        }
    }
}
