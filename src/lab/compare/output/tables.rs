//! The tables of a summary, which the terminal, the page and LaTeX all show.

use crate::lab::compare::baseline::Difference;
use crate::lab::compare::breakdown::Grouping;
use crate::lab::compare::score::Score;
use crate::lab::compare::scoring::Scored;
use crate::lab::compare::settings::Mode;
use crate::lab::compare::standing::Standing;
use crate::lab::compare::summary::Summary;
use crate::report::text::Columns;

fn or_dash(number: Option<f64>, decimals: usize) -> String {
    number.map_or("-".into(), |number| format!("{number:.decimals$}"))
}

/// A row for each contestant, and one for the virtual best.
pub fn standings(summary: &Summary) -> Columns {
    let par2 = |it: &Standing| it.par2(summary.time_limit());
    let fastest = summary
        .standings
        .first()
        .and_then(par2)
        .filter(|&it| it > 0.0);
    let solvers_of = |it: &Scored| {
        it.repeats
            .iter()
            .filter_map(|&it| it?.score.seconds())
            .count()
    };
    let solved_once = summary.positions_where(|it| solvers_of(it) == 1);
    let [true_ones, false_ones] = summary.by_truth();
    let cells_of = |standing: &Standing| {
        let own = |cell: String| standing.position.map_or(String::new(), |_| cell);
        let count = |score| own(standing.count(score).to_string());
        let solved_of = |group| standing.on(group).solved().count().to_string();
        let ratio = par2(standing)
            .zip(fastest)
            .map(|(own, fastest)| own / fastest);
        let mut cells = vec![
            ("solver", standing.label.clone()),
            (">runs", standing.runs().to_string()),
            (">solved", standing.solved().count().to_string()),
            (">uniquely solved", own(solved_of(&solved_once))),
            (">wrong", count(Score::Wrong)),
            (">failed", count(Score::Failed)),
            (">PAR-2 s", or_dash(par2(standing), 4)),
            (">ratio to fastest", or_dash(ratio, 2)),
            (">memout", count(Score::Memout)),
        ];
        match summary.settings.mode {
            Mode::Instances => cells.extend([
                (">true solved", solved_of(&true_ones)),
                (">false solved", solved_of(&false_ones)),
            ]),
            Mode::Optimise => cells.push((">cheapest partition", standing.cheapest.to_string())),
        }
        cells.push((">unconfirmed", count(Score::Unconfirmed)));
        if summary.settings.repeats > 1 {
            cells.push((
                ">spread %",
                own(or_dash(standing.spread.map(|it| 100.0 * it), 1)),
            ));
        }
        cells
    };
    let headings = cells_of(&summary.virtual_best).into_iter();
    let mut table = Columns::new(headings.map(|(heading, _)| heading));
    for standing in summary.ranking() {
        table.row(cells_of(standing).into_iter().map(|(_, cell)| cell));
    }
    table
}

/// A row for each contestant but the baseline.
pub fn differences(summary: &Summary) -> Columns {
    let lists = Difference::default()
        .lists()
        .map(|(name, _)| format!(">{name}"));
    let figures = [
        ">PAR-2 ratio",
        ">95% interval",
        ">p",
        "PAR-2 is",
        "regression",
    ];
    let headings = ["solver".into()].into_iter().chain(lists);
    let mut table = Columns::new(headings.chain(figures.map(String::from)));
    for difference in &summary.differences {
        let counts = difference.lists().map(|(_, list)| list.len().to_string());
        let direction = match difference.ratio {
            _ if !difference.is_significant() => "within noise",
            Some(..1.0) => "lower",
            _ => "higher",
        };
        let figures = [
            or_dash(difference.ratio, 2),
            (difference.interval)
                .map_or("-".into(), |[low, high]| format!("{low:.2} to {high:.2}")),
            format!("{:.3}", difference.p_value),
            direction.into(),
            difference.regression.map_or("no", |_| "yes").into(),
        ];
        table.row(
            [difference.label.clone()]
                .into_iter()
                .chain(counts)
                .chain(figures),
        );
    }
    table
}

/// For each list of `difference` that has entries: its title, and a line for each benchmark.
pub fn changes(summary: &Summary, difference: &Difference) -> Vec<(String, Vec<String>)> {
    let own = summary
        .standings
        .iter()
        .find(|it| it.label == difference.label);
    let line = |&at: &usize| {
        let [own, baseline] =
            [own, summary.baseline()].map(|it| match it.and_then(|it| it.scores[at]) {
                Some(Score::Solved(seconds)) => format!("{seconds:.3} s"),
                other => other.map_or(String::new(), |score| score.to_string()),
            });
        format!("{}: {own}, against {baseline}", summary.scored[at].id)
    };
    let lists = difference
        .lists()
        .into_iter()
        .filter(|(_, list)| !list.is_empty());
    let titled = |(name, list): (_, &[usize])| {
        (
            format!("{}, {name}", difference.label),
            list.iter().map(line).collect(),
        )
    };
    lists.map(titled).collect()
}

/// A row for each group, with each contestant's solved runs and PAR-2.
pub fn breakdown(summary: &Summary, grouping: Grouping) -> Columns {
    let labels = summary.ranking().map(|it| format!(">{}", it.label));
    let first = [grouping.to_string(), ">tasks".into()];
    let mut table = Columns::new(first.into_iter().chain(labels));
    for (name, group) in grouping.groups(summary) {
        let cells = summary.ranking().map(|standing| {
            let part = standing.on(&group);
            let par2 = part.par2(summary.time_limit());
            par2.map_or("-".into(), |par2| {
                format!("{} ({par2:.3})", part.solved().count())
            })
        });
        table.row([name, group.len().to_string()].into_iter().chain(cells));
    }
    table
}
