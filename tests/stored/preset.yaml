version: 1
description: Conflict pairs, counted by totalizers.
form: negated
side_constraints: one-sided
counter: totalizer
exclusive: true
symmetry_breaking: false
conflict_pairs: true
deep_pairs: false
