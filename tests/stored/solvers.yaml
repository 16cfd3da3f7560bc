# The solvers that bidec-pipe knows. This file is embedded in the binary; docs/solvers.md
# explains the keys and how to lay your own file over it.
version: 1

# `auto` takes the first installed solver of each kind.
solvers:
  caqe:
    executable: caqe
    # With miniscoping, a false formula can come without its certificate.
    arguments: [--qdo, --miniscoping, "0", "{input}"]
    format: qdimacs
    dialect: caqe
    encoding: pairs-deep
    install: build https://github.com/ltentrup/caqe with cargo
  depqbf:
    executable: depqbf
    # Blocked clauses and pure literals slow it several times over on these formulas.
    arguments: [--qdo, --no-qbce-dynamic, --no-pure-literals, --dep-man=simple, "{input}"]
    format: qdimacs
    dialect: qdimacs
    encoding: pairs-deep
    install: apt-get install depqbf, or build https://github.com/lonsing/depqbf
  cadet:
    executable: cadet
    # Not --qdimacs_out, which garbles the certificate.
    arguments: ["{input}"]
    format: qdimacs
    dialect: cadet
    exit_codes: { sat: [10], unsat: [20], unknown: [30] }
    encoding: pairs-deep
    install: build https://github.com/MarkusRabe/cadet
  qute:
    executable: qute
    arguments: [--partial-certificate, "{input}"]
    format: qcir
    dialect: qute
    encoding: pairs-deep
    install: build https://github.com/fslivovsky/qute
  qfun:
    executable: qfun
    arguments: ["{input}"]
    # QFUN prints no certificate for QDIMACS.
    format: qcir
    dialect: qfun
    encoding: pairs-deep
    install: build https://github.com/MikolasJanota/qfun

  muser2:
    executable: muser2
    # Without -ichk, a satisfiable input gets a "MUS" too.
    arguments: [-grp, -comp, -ichk, "{input}"]
    format: gcnf
    dialect: muser2
    exit_codes: { sat: [5], unsat: [20], unknown: [0] }
    install: build https://github.com/meelgroup/muser
  picogcnf:
    executable: picogcnf
    arguments: ["{input}"]
    format: gcnf
    dialect: competition
    install: build PicoSAT from its source; the Debian package leaves picogcnf out

  cadical:
    executable: cadical
    arguments: [-q, "{input}"]
    format: dimacs
    dialect: competition
    install: apt-get install cadical, or build https://github.com/arminbiere/cadical
  kissat:
    executable: kissat
    arguments: [-q, "{input}"]
    format: dimacs
    dialect: competition
    install: build https://github.com/arminbiere/kissat
  minisat:
    executable: minisat
    arguments: [-verb=0, "{input}", "{output}"]
    format: dimacs
    dialect: minisat
    install: apt-get install minisat

# The words that start a verdict line, and the word that starts a line of values.
dialects:
  qdimacs: { sat: [s cnf 1], unsat: [s cnf 0], unknown: [s cnf -1], values: V, closed: true }
  caqe:
    sat: [s cnf 1, c Satisfiable]
    unsat: [s cnf 0, c Unsatisfiable]
    unknown: [s cnf -1, c Unknown]
    values: V
    closed: true
  cadet: { sat: [SAT], unsat: [UNSAT], unknown: [UNKNOWN], values: V }
  qute: { sat: [SAT], unsat: [UNSAT], unknown: [UNDEF], values: v, closed: true }
  qfun: { sat: [s cnf 1], unsat: [s cnf 0], values: v }
  competition:
    sat: [s SATISFIABLE]
    unsat: [s UNSATISFIABLE]
    unknown: [s UNKNOWN]
    values: v
    closed: true
  muser2:
    sat: ["ERROR: the instance is SATISFIABLE."]
    unsat: [s UNSATISFIABLE]
    unknown: [s UNKNOWN]
    values: v
    closed: true
  minisat: { sat: [SAT], unsat: [UNSAT], unknown: [INDET], values: "", closed: true }
