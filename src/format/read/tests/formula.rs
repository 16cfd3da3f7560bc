//! Evaluates formulas in Python's notation: `or`, `and`, `not`, `!=`, `True`, `False`.

/// A variable is an input's name, or `i` and its index; input `i` is bit `i` of `vector`.
pub fn value(formula: &str, names: &[String], vector: u64) -> bool {
    let spaced = formula.replace('(', " ( ").replace(')', " ) ");
    let tokens: Vec<&str> = spaced.split_whitespace().collect();
    let variable = |name: &str| {
        let index = names.iter().position(|known| known == name);
        vector >> index.unwrap_or_else(|| name[1..].parse().expect(name)) & 1 == 1
    };
    of_tokens(&tokens, &variable)
}

fn of_tokens(tokens: &[&str], variable: &dyn Fn(&str) -> bool) -> bool {
    let sides = |operator: &str| {
        let mut depth = 0;
        let at = tokens.iter().position(|&token| {
            depth += i32::from(token == "(") - i32::from(token == ")");
            depth == 0 && token == operator
        })?;
        Some([&tokens[..at], &tokens[at + 1..]].map(|side| of_tokens(side, variable)))
    };
    if let Some([left, right]) = sides("or") {
        left || right
    } else if let Some([left, right]) = sides("and") {
        left && right
    } else if let ["not", rest @ ..] = tokens {
        !of_tokens(rest, variable)
    } else if let Some([left, right]) = sides("!=") {
        left != right
    } else {
        match tokens {
            ["(", inner @ .., ")"] => of_tokens(inner, variable),
            ["True"] => true,
            ["False"] => false,
            [name] => variable(name),
            _ => panic!("not a formula: {tokens:?}"),
        }
    }
}
