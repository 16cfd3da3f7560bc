//! Families of functions with few conflict pairs, or with many equally good partitions.

use std::fmt::Write;

use fastrand::Rng;

/// A BENCH file in the making, with one output.
struct Bench {
    text: String,
    gates: usize,
    /// The name of each input, plain and negated.
    literals: Vec<[String; 2]>,
}

impl Bench {
    /// The inputs are declared in an order of their own.
    fn new(inputs: usize, rng: &mut Rng) -> Bench {
        let mut order = Vec::from_iter(0..inputs);
        rng.shuffle(&mut order);
        let declare = |input| format!("INPUT(x{input})\nn{input} = NOT(x{input})\n");
        Bench {
            text: order.into_iter().map(declare).collect(),
            gates: 0,
            literals: (0..inputs)
                .map(|input| [format!("x{input}"), format!("n{input}")])
                .collect(),
        }
    }

    fn literal(&self, input: usize, value: bool) -> String {
        self.literals[input][usize::from(!value)].clone()
    }

    fn gate(&mut self, kind: &str, operands: &[String]) -> String {
        if let [only] = operands {
            return only.clone();
        }
        self.gates += 1;
        let _ = writeln!(
            self.text,
            "g{} = {kind}({})",
            self.gates,
            operands.join(", ")
        );
        format!("g{}", self.gates)
    }

    /// Each input is in each of the `cubes` with the chance `density`.
    fn cover(&mut self, cubes: usize, density: f64, rng: &mut Rng) -> String {
        let inputs = self.literals.len();
        let cube = |_| {
            let sure = rng.usize(..inputs);
            let members =
                Vec::from_iter((0..inputs).filter(|&input| input == sure || rng.f64() < density));
            let literals = Vec::from_iter(
                members
                    .into_iter()
                    .map(|input| self.literal(input, rng.bool())),
            );
            self.gate("AND", &literals)
        };
        let cubes = Vec::from_iter((0..cubes).map(cube));
        self.gate("OR", &cubes)
    }

    /// Whether the inputs, as a number, are above a random constant, or else below it.
    fn comparison(&mut self, above: bool, rng: &mut Rng) -> String {
        (1..self.literals.len()).fold(self.literal(0, above), |lower, input| {
            let kind = if rng.bool() { "AND" } else { "OR" };
            self.gate(kind, &[self.literal(input, above), lower])
        })
    }

    /// Whether at least `least` inputs are 1.
    fn threshold(&mut self, least: usize) -> String {
        let mut reached: Vec<String> = Vec::new();
        for input in 0..self.literals.len() {
            for count in (0..least.min(input + 1)).rev() {
                let mut now = vec![self.literal(input, true)];
                now.extend(count.checked_sub(1).map(|fewer| reached[fewer].clone()));
                let now = self.gate("AND", &now);
                match reached.get(count).cloned() {
                    Some(before) => reached[count] = self.gate("OR", &[before, now]),
                    None => reached.push(now),
                }
            }
        }
        reached[least - 1].clone()
    }
}

/// File names and BENCH texts, for each number of inputs in `widths`.
pub fn families(widths: &[usize]) -> Vec<(String, String)> {
    type Family<'a> = &'a dyn Fn(&mut Bench, &mut Rng) -> String;
    let mut files = Vec::new();
    for &inputs in widths {
        let mut add = |name: String, family: Family| {
            let mut rng = Rng::with_seed(files.len() as u64);
            let mut bench = Bench::new(inputs, &mut rng);
            let output = family(&mut bench, &mut rng);
            files.push((
                format!("{name}_{inputs}.bench"),
                format!("OUTPUT({output})\n{}", bench.text),
            ));
        };
        for cubes in [2, 3, 5, 8, 12] {
            add(format!("sparse{cubes}"), &|bench, rng| {
                bench.cover(cubes, 0.75, rng)
            });
            add(format!("decoder{cubes}"), &|bench, rng| {
                bench.cover(cubes, 1.0, rng)
            });
            add(format!("random{cubes}"), &|bench, rng| {
                bench.cover(2 * cubes, 0.2, rng)
            });
        }
        add("above".into(), &|bench, rng| bench.comparison(true, rng));
        add("between".into(), &|bench, rng| {
            let limits = [true, false].map(|above| bench.comparison(above, rng));
            bench.gate("AND", &limits)
        });
        for least in [2, inputs / 2, inputs - 1] {
            add(format!("threshold{least}"), &|bench, _| {
                bench.threshold(least)
            });
        }
    }
    files
}
