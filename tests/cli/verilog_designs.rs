//! Verilog designs of several files, with macros and parameters, and the constructs that Yosys gets wrong.

use bidec_pipe::Circuit;
use predicates::prelude::*;
use predicates::str::contains;

use crate::sandbox::{Sandbox, optima};

fn parity(bits: usize) -> usize {
    bits.count_ones() as usize % 2
}

/// `y` is the parity of `x` under the macro `ODD`, and else their conjunction.
fn spread_design() -> Option<Sandbox> {
    let sandbox = Sandbox::with(&["yosys"])?;
    sandbox.write("headers/base.vh", "`define BASE 2");
    sandbox.write(
        "lib/sizes.sv",
        "package sizes; localparam int SPARE = `SPARE; endpackage",
    );
    sandbox.write(
        "lib/reducers.v",
        "module unused(input a, output y); wrapper w(a, y); endmodule
         module wrapper(input a, output y); reduce #(1) r(a, y); endmodule
         module reduce #(parameter N = 1) (input [N-1:0] x, output y);
         `ifdef ODD\n assign y = ^x;\n `else\n assign y = &x;\n `endif
         endmodule",
    );
    sandbox.write(
        "top.sv",
        "`include \"base.vh\"
         module top #(parameter MORE = 0) (input [`BASE + sizes::SPARE + MORE - 1:0] x, output y);
           reduce #($bits(x)) r(x, y);
         endmodule",
    );
    Some(sandbox)
}

const SPREAD: &str = "--source lib/sizes.sv --source lib/reducers.v -I headers -D SPARE=0";

#[test]
fn a_design_is_read_from_sources_include_folders_macros_and_parameters() {
    let Some(sandbox) = spread_design() else {
        return;
    };
    let warnings = sandbox.assert_reads(&format!("top.sv {SPREAD}"), "x[0] x[1]", |x| {
        usize::from(x == 3)
    });
    assert_eq!(warnings, "");
    for top in ["", "--top top"] {
        let arguments = format!("top.sv {SPREAD} {top} -DODD --parameter MORE=1");
        sandbox.assert_reads(&arguments, "x[0] x[1] x[2]", parity);
    }
    sandbox
        .run(&format!("top.sv {SPREAD} --parameter MORE=1 --write out.v"))
        .success();
    let written = sandbox.read("out.v");
    assert!(written.starts_with("module top (") && written.contains("parameter MORE = 1;"));
}

#[test]
fn a_file_list_gives_the_same_design() {
    let Some(sandbox) = spread_design() else {
        return;
    };
    sandbox.write(
        "lib/inner.f",
        "sizes.sv # beside this list\n\"${HOME}/lib/reducers.v\"",
    );
    sandbox.write(
        "all.f",
        "// the design\r\n+incdir+headers+lib /* two\r\nfolders */ +define+SPARE=0+ODD\r\n\
         -F lib/inner.f\r\ntop.sv lib/sizes.sv\r\n",
    );
    sandbox.assert_reads("top.sv -f all.f", "x[0] x[1]", parity);
    sandbox.assert_reads("top.sv -f all.f -D SPARE=1", "x[0] x[1] x[2]", parity);
    for (list, message) in [
        ("\nabsent.v", "bad.f:2: `absent.v` is neither"),
        ("\n\n-timescale", "bad.f:3: expected a file, +incdir+"),
        ("+define+1x", "bad.f:1: expected NAME or NAME=VALUE"),
        (
            "$NO_SUCH_VARIABLE/a.v",
            "bad.f:1: the environment variable `NO_SUCH_VARIABLE`",
        ),
        ("-f bad.f", "bad.f:1: the file lists name each other"),
        ("-f", "bad.f:1: the file is cut off"),
    ] {
        sandbox.write("bad.f", list);
        sandbox
            .run("top.sv -f bad.f")
            .code(1)
            .stderr(contains(message));
    }
}

#[test]
fn a_missing_part_of_a_design_is_named_with_the_option_that_gives_it() {
    let Some(sandbox) = spread_design() else {
        return;
    };
    for (without, place, advice) in [
        ("-I headers", "top.sv:1:", "with -I"),
        ("-D SPARE=0", "lib/sizes.sv:1:", "with -D"),
        ("--source lib/sizes.sv", "top.sv:", "with --source"),
        ("--source lib/reducers.v", "top.sv:3:", "with --source"),
    ] {
        let outcome = sandbox.run(&format!("top.sv {}", SPREAD.replace(without, "")));
        outcome
            .code(1)
            .stderr(contains(format!("error: {place}")).and(contains(advice)));
    }
    for (option, code, cause) in [
        ("--parameter LESS=1", 1, "no parameter of that name"),
        ("--parameter MORE=one", 2, "text in quotes"),
        ("-I absent", 1, "absent: cannot read the folder"),
        ("--write lib/reducers.v", 1, "is not overwritten"),
    ] {
        let outcome = sandbox.run(&format!("top.sv {SPREAD} {option}"));
        outcome.code(code).stderr(contains(cause));
    }
}

#[test]
fn verify_certify_and_suite_find_such_a_design_again() {
    let Some(sandbox) = spread_design() else {
        return;
    };
    sandbox.script("depqbf", "echo s cnf -1");
    for made in [
        "top.sv --json report.json --proofs proofs",
        "dump top.sv --out dumped --proofs",
        "compare top.sv --solvers depqbf --out race",
    ] {
        sandbox
            .run(&format!(
                "{made} {SPREAD} -D ODD --parameter MORE=1 --op xor"
            ))
            .success();
    }
    for (again, refusal) in [
        ("verify top.sv report.json --proofs proofs", 3),
        ("certify dumped", 3),
        ("suite race --out set", 1),
    ] {
        let job = format!("{again} {SPREAD} --parameter MORE=1");
        sandbox.run(&format!("{job} -D ODD")).success();
        sandbox.run(&job).code(refusal);
    }
}

#[test]
fn default_parameters_that_nothing_uses_are_not_elaborated() {
    let Some(sandbox) = Sandbox::with(&["yosys"]) else {
        return;
    };
    let table = "module lookup #(parameter FILE = \"\") (input [1:0] at, output [2:0] word);
                   reg [2:0] words [0:3];
                   initial $readmemh(FILE, words);
                   assign word = words[at];
                 endmodule\n";
    let top =
        "module top(input [1:0] i, output [2:0] o); lookup #(\"words.hex\") l(i, o); endmodule\n";
    sandbox.write("rtl/words.hex", "6 1 7 2");
    sandbox.write("rtl/both.v", format!("{top}{table}"));
    sandbox.write("rtl/top.v", top);
    sandbox.write("rtl/lookup.v", table);
    for design in ["rtl/both.v", "rtl/top.v", "rtl/both.v --top top"] {
        assert_eq!(
            sandbox.assert_reads(design, "i[0] i[1]", |i| [6, 1, 7, 2][i]),
            ""
        );
    }
    let alone = "rtl/lookup.v --parameter FILE=\"words.hex\"";
    sandbox.assert_reads(alone, "at[0] at[1]", |i| [6, 1, 7, 2][i]);
}

#[test]
fn an_assigned_z_drives_nothing() {
    let Some(sandbox) = Sandbox::with(&["yosys"]) else {
        return;
    };
    for body in [
        "assign pad = 'bz;",
        "wire off = 0; assign pad = off ? a : 1'bz;",
        "reg r; always @* r = 1'bz; assign pad = r;",
        "idle u(pad); endmodule module idle(inout p); assign p = 1'bz;",
        "assign y = 1'bz;",
    ] {
        let text =
            format!("module t(inout pad, input a, output y); assign y = pad ^ a; {body} endmodule");
        sandbox.write("t.v", text);
        sandbox.assert_reads("t.v", "pad a", parity);
    }
}

#[test]
fn a_latch_with_a_reset_has_that_in_its_next_state() {
    let Some(sandbox) = Sandbox::with(&["yosys"]) else {
        return;
    };
    sandbox.write(
        "t.v",
        "module t(input r, e, d, output reg q); always @* if (r) q = 1; else if (e) q = d; endmodule",
    );
    let next = |x: usize| usize::from(x & 5 != 0);
    let warnings = sandbox.assert_reads("t.v", "r e d q", |x| x >> 3 | next(x) << 1);
    assert_eq!(warnings, "");
    sandbox.write(
        "t.v",
        "module t(input [1:0] s, input d, output reg q); always @* case (s) 1: q = d; 2: q = 1; endcase endmodule",
    );
    let next = |x: usize| usize::from(x & 3 == 2 || x & 4 != 0);
    sandbox.assert_reads("t.v", "s[0] s[1] d q", |x| x >> 3 | next(x) << 1);
}

#[test]
fn the_first_asynchronous_control_wins() {
    let Some(sandbox) = Sandbox::with(&["yosys"]) else {
        return;
    };
    for [first, second] in [[0, 3], [3, 0], [1, 2], [2, 1]] {
        sandbox.write(
            "t.v",
            format!(
                "module t(input c, r, s, input [1:0] d, output reg [1:0] q);
                   always @(posedge c, posedge s, negedge r)
                     if (!r) q <= {first}; else if (s) q <= {second}; else q <= d;
                 endmodule"
            ),
        );
        // In AIGER, the controls are part of the next state.
        sandbox.run("t.v --op or --write out.aig").success();
        let circuit = Circuit::read(sandbox.path("out.aig")).unwrap();
        for (r, s, expected) in [
            (false, true, first),
            (false, false, first),
            (true, true, second),
        ] {
            let outputs = circuit.evaluate(|input| [false, r, s].get(input) == Some(&true));
            assert_eq!(outputs[2..], [expected & 1 == 1, expected & 2 == 2]);
        }
    }
}

#[test]
fn what_an_old_yosys_would_misread_is_refused_and_a_current_one_reads_it() {
    let Some(sandbox) = Sandbox::with(&["yosys"]) else {
        return;
    };
    let package = "package p; localparam logic [3:0] ALL = '1; endpackage\n";
    let pair = "struct packed { logic [5:4] high; logic [1:0] low; } s; assign s = 4'b1001;";
    let inner = "endmodule module s #(parameter [3:0] P = 0) (output [3:0] o); assign o = P;";
    let read = |body: &str| {
        sandbox.write(
            "t.sv",
            format!("{package}module t(input a, output [3:0] y);\n{body}\nendmodule"),
        );
    };
    for (body, value, line, mended_in) in [
        ("assign y = p::ALL;".to_owned(), 15, 1, 29),
        ("localparam [3:0] P = '1; assign y = P;".into(), 15, 3, 29),
        ("assign y = 4'h6 ^ '1;".into(), 9, 3, 29),
        (
            "localparam ON = 1; assign y = ON ? '1 : {4{a}};".into(),
            15,
            3,
            29,
        ),
        (format!("s #('1) u(y); {inner}"), 15, 3, 29),
        (format!("{pair} assign y = s.high[5];"), 1, 3, 27),
        (format!("{pair} assign y = $bits(s.low);"), 2, 3, 27),
    ] {
        read(&body);
        if sandbox.has_yosys_before(mended_in) {
            let place = contains(format!("t.sv:{line}: Yosys 0."));
            let way_out = contains(format!("or use Yosys 0.{mended_in} or later"));
            sandbox.run("t.sv").code(1).stderr(place.and(way_out));
        } else {
            sandbox.assert_reads("t.sv", "a", |_| value);
        }
    }
    for (body, value) in [
        ("assign y = '1;".to_owned(), 15),
        (
            "localparam bit ON = '1; assign y = ({4{a}} | '1) & {4{ON}};".into(),
            15,
        ),
        (format!("{pair} assign y = s.high + s.low[0];"), 3),
    ] {
        read(&body);
        sandbox.assert_reads("t.sv", "a", |_| value);
    }
}

#[test]
fn a_construct_that_yosys_cannot_parse_is_named_with_the_way_round_it() {
    let Some(sandbox) = Sandbox::with(&["yosys"]) else {
        return;
    };
    for (text, named) in [
        (
            "package p; localparam N = 2; endpackage\nmodule t import p::*; (input [N-1:0] x, output y); assign y = ^x; endmodule",
            "`import`; write package::name",
        ),
        (
            "module t(input [1:0] x, output y); odd o(y, x[0], x[1]); endmodule\nprimitive odd(output y, input a, b);
             table 0 0 : 0; 0 1 : 1; 1 0 : 1; 1 1 : 0; endtable endprimitive",
            "`primitive`; write that as a module",
        ),
    ] {
        sandbox.write("t.sv", text);
        match sandbox.run("t.sv").try_success() {
            Ok(_) => drop(sandbox.assert_reads("t.sv", "x[0] x[1]", parity)),
            Err(refusal) => drop(refusal.assert().code(1).stderr(
                contains("t.sv:2: ").and(contains("(Yosys 0.")).and(contains(named)),
            )),
        }
    }
}

#[test]
fn names_are_the_designer_s_own_and_are_written_back_unchanged() {
    let Some(sandbox) = Sandbox::with(&["yosys"]) else {
        return;
    };
    for ports in [
        r"input [1:0] a, input \a[1] ",
        r"input \a[1] , input [1:0] a",
    ] {
        sandbox.write(
            "t.v",
            format!(
                r"module t({ports}, input \reg , output reg [1:0] q, output \q[0] );
                    function f(input [1:0] k); f = k[0] ^ k[1]; endfunction
                    assign \q[0] = a[1] & ~\a[1] ;
                    always @(posedge \reg ) q <= a;
                    sink s(f(a));
                  endmodule module sink(input i); endmodule"
            ),
        );
        sandbox
            .run("t.v --solver builtin --write out.v --json report.json")
            .success()
            .stderr(contains("warning").not());
        let written = sandbox.read("out.v");
        for declaration in [r"input \a[1] ;", r"input \reg ;", r"output \q[0] ;"] {
            assert!(written.contains(declaration), "{written}");
        }
        assert_eq!(sandbox.json("report.json")["circuit"]["outputs"][5], "s.i");
        assert_eq!(
            optima(&sandbox.results("out.v")),
            optima(&sandbox.results("t.v"))
        );
    }
}

#[test]
fn the_reported_designs_give_the_right_results() {
    let Some(sandbox) = Sandbox::with(&["yosys"]).filter(|it| it.link_shared("designs").is_some())
    else {
        return;
    };
    let read = |arguments: &str, inputs, expected: fn(usize) -> usize| {
        let arguments = format!("@{arguments}").replace('@', "designs/");
        sandbox.assert_reads(&arguments, inputs, expected)
    };
    let nand = |x| usize::from(x & 3 != 3);
    read("case_item_x.v", "s[0] s[1] a b", |x| x >> 3);
    read("released_pad.v", "pad en", |x| usize::from(x == 3));
    read("two_modules.v --top first", "a b", |x| usize::from(x == 3));
    read("keyword_port.v", "wire b", |x| usize::from(x != 0));
    read("rom_by_parameter.v", "address[0] address[1]", |x| {
        (x + 1) % 4
    });
    read(
        "needs_include.v -I @include -D PARITY --parameter EXTRA=1",
        "x[0] x[1] x[2] x[3]",
        parity,
    );
    read(
        "split/unit.sv --source @split/types.sv",
        "x[0] x[1] x[2]",
        |x| usize::from(x != 0),
    );
    read("powered.v --liberty @gates.lib", "a b VDD VSS", nand);
    assert!(read("filled.v --liberty @gates.lib", "a b", nand).contains("2 instances"));
    read(
        "two_libraries.v --liberty @gates.lib --liberty @more.lib",
        "a b c",
        |x| usize::from(x & 3 != 3) ^ x >> 2,
    );
    read("one_gate.v --liberty @unquoted.lib", "a b", nand);
    read("one_gate.v --liberty @macro.lib", "a b", nand);
    read(
        "with_macro.v --liberty @macro.lib",
        "ck address[0] address[1] word[0] word[1]",
        |x| usize::from(x >> 3 != 3) | x & 6 | (x & 1) << 3,
    );
    read("genlib_mapped.blif --liberty @gates.genlib", "p q", |x| {
        usize::from(x == 3)
    });
    read("hexadecimal.truth", "a b c", |x| {
        usize::from(x.count_ones() > 1) | parity(x) << 1
    });
    read("x_for_dash.pla", "x0 x1 x2", |x| {
        usize::from(x & 5 == 1 || x & 6 == 6)
    });
    assert!(read("output_three.pla", "x0 x1", |x| usize::from(x == 3)).contains("3 is read as 0"));
    sandbox
        .run("synth designs/default_x.v --undefined free --out out.aig")
        .success()
        .stdout(contains("→ 2 ANDs"));
}
