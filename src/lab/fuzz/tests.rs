use rustc_hash::FxHashSet;

use super::*;
use crate::external::Config;
use crate::lab::formula::Parsed;

#[test]
fn variation_keeps_the_answer_that_the_engine_gave_and_a_corner_case_gives_its_own() {
    let config = Config::embedded();
    let presets = Vec::from_iter(Preset::names().map(|name| Preset::load(name).unwrap()));
    let (mut random, mut seen) = (Rng::with_seed(1), FxHashSet::default());
    for solver in ["depqbf", "qute", "cqesto"].into_iter().cycle().take(600) {
        let entry = config.entry(solver).unwrap();
        let question = random_question(&presets, &mut random);
        let Some(mut encoded) = question
            .encode(entry)
            .unwrap()
            .filter(|it| is_tiny(&it.formula))
        else {
            continue;
        };
        let evaluated = |formula: &Syntax| match Parsed::of(
            &formula.to_string(),
            entry.format,
            Path::new("file"),
        ) {
            Ok(Parsed::Prenex(qbf)) => qbf.truth(Budget::UNLIMITED).unwrap(),
            _ => panic!("{formula}"),
        };
        let formula = &mut encoded.formula;
        if random.bool() {
            encoded.truth = variation::add_corner_case(formula, encoded.truth, &mut random);
        }
        variation::vary(formula, &mut random);
        assert_eq!(evaluated(formula), encoded.truth, "{formula}");
        seen.insert((question.operator, question.preset.name, encoded.truth));
    }
    assert!(seen.len() >= 3 * (presets.len() - 1) * 2, "{seen:?}");
}
