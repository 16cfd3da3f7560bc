//! `--outputs`: indices, ranges, names and buses.

use std::path::Path;

use super::{Failure, console};
use crate::report::buses::bit_of;
use crate::report::text::counted;

/// The indices that `lists` select among `names`, in order; all if there is no list.
pub fn select(lists: &[String], names: &[String], file: &Path) -> Result<Vec<usize>, Failure> {
    let mut warnings = Vec::new();
    let selected = resolve(lists, names, &mut warnings)
        .map_err(|cause| Failure::message(format!("{}: --outputs: {cause}", file.display())))?;
    warnings.iter().for_each(|warning| console::warn(warning));
    Ok(selected)
}

/// The bits among `names` of a bus such as `x`, or of a part of it such as `x[7:4]`.
fn bits_of(item: &str, names: &[String]) -> Vec<usize> {
    let part = item.strip_suffix(']').and_then(|item| {
        let (bus, range) = item.rsplit_once('[')?;
        let (high, low) = range.split_once(':')?;
        let (high, low): (u32, u32) = (high.parse().ok()?, low.parse().ok()?);
        Some((bus, low.min(high)..=low.max(high)))
    });
    let (bus, range) = part.unwrap_or((item, 0..=u32::MAX));
    let is_selected = |&output: &usize| {
        bit_of(&names[output]).is_some_and(|(own, index)| own == bus && range.contains(&index))
    };
    (0..names.len()).filter(is_selected).collect()
}

fn resolve(
    lists: &[String],
    names: &[String],
    warnings: &mut Vec<String>,
) -> Result<Vec<usize>, String> {
    let named = |name: &str| -> Vec<usize> {
        let called = Vec::from_iter((0..names.len()).filter(|&output| names[output] == name));
        if called.is_empty() {
            bits_of(name, names)
        } else {
            called
        }
    };
    let mut selected: Vec<usize> = if lists.is_empty() {
        (0..names.len()).collect()
    } else {
        Vec::new()
    };
    // A name may have commas, so a list is split only if it is no name.
    let items = lists.iter().flat_map(|list| {
        if !named(list).is_empty() {
            vec![list.as_str()]
        } else {
            list.split(',').map(str::trim).collect()
        }
    });
    for item in items {
        let by_name = Some(named(item))
            .filter(|outputs| !outputs.is_empty())
            .unwrap_or_else(|| item.strip_prefix("name:").map(named).unwrap_or_default());
        let (first, last) = item.split_once('-').unwrap_or((item, item));
        let range = first.parse::<usize>().ok().zip(last.parse::<usize>().ok());
        match range {
            Some((first, last)) if first <= last && last < names.len() => {
                if !by_name.is_empty() && by_name != [first] {
                    warnings.push(format!("--outputs {item} is taken as an index; for the output of that name, write name:{item}"));
                }
                selected.extend(first..=last);
            }
            None if item == "all" && !names.iter().any(|name| name == item) => {
                selected.extend(0..names.len())
            }
            _ if !by_name.is_empty() => selected.extend(by_name),
            Some((first, last)) if first > last => {
                return Err(format!("the range {item} runs backwards"));
            }
            Some(_) => {
                return Err(format!(
                    "{item} is out of range: there are {}, counted from 0",
                    counted(names.len(), "output")
                ));
            }
            None => return Err(format!("no output is called {item:?}")),
        }
    }
    selected.sort_unstable();
    selected.dedup();
    Ok(selected)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn resolved(list: &str) -> Result<(Vec<usize>, usize), String> {
        let names = ["sum", "carry", "m[1,2]", "1", "22", "carry"].map(String::from);
        let mut warnings = Vec::new();
        resolve(&[list.into()], &names, &mut warnings).map(|outputs| (outputs, warnings.len()))
    }

    #[test]
    fn indices_ranges_and_names_mix() {
        assert_eq!(resolved("4,2-3,carry"), Ok((vec![1, 2, 3, 4, 5], 0)));
        assert_eq!(resolved("m[1,2]"), Ok((vec![2], 0)));
        assert_eq!(resolved("all").unwrap().0.len(), 6);
    }

    #[test]
    fn a_bus_selects_its_bits_unless_an_output_has_its_name() {
        let names = ["x[0]", "x[1]", "xy[0]", "x[2]", "c[0]", "c", "all[0]"].map(String::from);
        let selected = |list: &str| resolve(&[list.into()], &names, &mut Vec::new());
        assert_eq!(selected("x"), Ok(vec![0, 1, 3]));
        assert_eq!(selected("x[2:1],c"), Ok(vec![1, 3, 5]));
        assert_eq!(selected("all").unwrap().len(), 7);
        assert!(selected("x[9:3]").is_err());
    }

    #[test]
    fn a_number_is_an_index_where_it_can_be() {
        assert_eq!(resolved("1"), Ok((vec![1], 1)));
        assert_eq!(resolved("name:1,22"), Ok((vec![3, 4], 0)));
    }

    #[test]
    fn what_selects_nothing_is_an_error() {
        for list in ["6", "3-1", "0-99999999999", "borrow", "", "0,"] {
            assert!(resolved(list).is_err(), "{list}");
        }
    }
}
