//! Questions about cubes, which are rows of `0`, `1` and `-`.

/// How many cubes have a 0, and how many a 1, in each column.
fn literal_counts<'c>(cubes: impl Iterator<Item = &'c [u8]>, width: usize) -> Vec<[usize; 2]> {
    let mut counts = vec![[0; 2]; width];
    for cube in cubes {
        for (count, &symbol) in counts.iter_mut().zip(cube) {
            count[0] += usize::from(symbol == b'0');
            count[1] += usize::from(symbol == b'1');
        }
    }
    counts
}

/// The column that separates the most pairs of cubes, and the size of its smaller side.
fn best_split(counts: &[[usize; 2]]) -> Option<(usize, usize)> {
    let smaller = counts.iter().map(|&[zeros, ones]| zeros.min(ones));
    smaller.enumerate().max_by_key(|&(_, side)| side)
}

/// A bit for each place of `symbols` that holds `wanted`.
fn mask(symbols: &[u8], wanted: u8) -> impl Iterator<Item = u64> {
    let push = move |word: u64, &symbol: &u8| word << 1 | u64::from(symbol == wanted);
    symbols
        .chunks(64)
        .map(move |part| part.iter().fold(0, push))
}

/// Two rows that share a point and give some output opposite values. The cube of a row is its
/// first `width` symbols.
pub(super) fn contradiction(rows: &[&[u8]], width: usize) -> Option<[usize; 2]> {
    let masks = |part: &[u8]| Vec::from_iter(mask(part, b'0').zip(mask(part, b'1')));
    let packed = rows.iter().map(|row| row.split_at(width));
    let packed = Vec::from_iter(packed.map(|(cube, values)| [masks(cube), masks(values)]));
    let differ = |x: usize, y: usize, part: usize| {
        let mut words = packed[x][part].iter().zip(&packed[y][part]);
        words.any(|(x, y)| x.0 & y.1 != 0 || x.1 & y.0 != 0)
    };
    let mut pending = vec![Vec::from_iter(0..rows.len())];
    while let Some(group) = pending.pop() {
        let counts = literal_counts(group.iter().map(|&row| rows[row]), width);
        match best_split(&counts) {
            // Rows with a dash go both ways, so a split pays only if it separates many.
            Some((column, side)) if group.len() > 32 && 3 * side >= group.len() => {
                for excluded in *b"01" {
                    let kept = group.iter().filter(|&&row| rows[row][column] != excluded);
                    pending.push(kept.copied().collect());
                }
            }
            _ => {
                for (at, &later) in group.iter().enumerate() {
                    let clashes = |&&row: &&usize| !differ(row, later, 0) && differ(row, later, 1);
                    if let Some(&earlier) = group[..at].iter().find(clashes) {
                        return Some([earlier, later]);
                    }
                }
            }
        }
    }
    None
}

/// Whether `cubes` are shown to hold every point, by looking at no more than `steps_left` symbols.
pub(super) fn cover_everything(cubes: Vec<&[u8]>, width: usize, steps_left: &mut usize) -> bool {
    // Each entry is a subspace: the columns that it fixes, and the cubes that meet it.
    let mut pending = vec![(vec![false; width], cubes)];
    while let Some((mut is_fixed, cubes)) = pending.pop() {
        let Some(rest) = steps_left.checked_sub((cubes.len() + 1) * width) else {
            return false;
        };
        *steps_left = rest;
        let literals = |cube: &&[u8]| {
            let symbols = cube.iter().zip(&is_fixed);
            symbols.filter(|&(&s, &fixed)| s != b'-' && !fixed).count()
        };
        if cubes.iter().any(|cube| literals(cube) == 0) {
            continue;
        }
        let volume = |cube| 0.5f64.powi(literals(cube).min(64) as i32);
        let mut counts = literal_counts(cubes.iter().copied(), width);
        for (count, _) in counts.iter_mut().zip(&is_fixed).filter(|pair| *pair.1) {
            *count = [0; 2];
        }
        // If no column has both values, the point that opposes every literal is left out.
        let Some((column, 1..)) = best_split(&counts) else {
            return false;
        };
        if cubes.iter().map(volume).sum::<f64>() < 0.5 {
            return false;
        }
        is_fixed[column] = true;
        for excluded in *b"01" {
            let kept = cubes.iter().filter(|cube| cube[column] != excluded);
            pending.push((is_fixed.clone(), kept.copied().collect()));
        }
    }
    true
}
