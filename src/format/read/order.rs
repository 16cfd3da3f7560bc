//! Topological order without recursion, for gates and for models alike.

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    New,
    Open,
    Done,
}

/// The nodes of a cycle, from the one at which it was entered.
pub(super) struct Cycle(pub Vec<u32>);

/// The nodes of a graph in depth-first post-order from `roots`.
///
/// `child(node, i)` is the node's `i`th child, or `None` past the last.
pub(super) fn children_first(
    node_count: usize,
    roots: impl IntoIterator<Item = u32>,
    child: impl Fn(u32, usize) -> Option<u32>,
) -> Result<Vec<u32>, Cycle> {
    let mut marks = vec![Mark::New; node_count];
    let mut order = Vec::new();
    let mut path: Vec<(u32, u32)> = Vec::new();
    for root in roots {
        if marks[root as usize] == Mark::New {
            marks[root as usize] = Mark::Open;
            path.push((root, 0));
        }
        while let Some((node, visited)) = path.last_mut() {
            let Some(next) = child(*node, *visited as usize) else {
                marks[*node as usize] = Mark::Done;
                order.push(*node);
                path.pop();
                continue;
            };
            *visited += 1;
            match marks[next as usize] {
                Mark::Done => {}
                Mark::Open => {
                    let open = path.iter().map(|&(node, _)| node);
                    return Err(Cycle(open.skip_while(|&node| node != next).collect()));
                }
                Mark::New => {
                    marks[next as usize] = Mark::Open;
                    path.push((next, 0));
                }
            }
        }
    }
    Ok(order)
}
