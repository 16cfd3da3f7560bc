// SystemVerilog with a state machine, a level-sensitive latch, a clock that logic makes, ranges
// that ascend or start above 0, an output bus that is part register and part logic, a signed port
// and a parameter.
module timer #(parameter FIRST = 4'b0110) (
  output logic signed [4:1] count,
  input  logic              clock,
  input  logic        [0:2] period,
  input  logic              clear,
  input  logic              force_n,
  output logic        [1:0] status,
  input  logic              start,
  output logic              held
);
  typedef enum logic [1:0] {IDLE, RUN, DONE} phase_t;
  logic [1:0] phase;
  logic       slow, toggled;

  always_ff @(posedge clock or posedge clear)
    if (clear) phase <= IDLE;
    else case (phase)
      IDLE:    if (start) phase <= RUN;
      RUN:     if (count[3:1] == period) phase <= DONE;
      default: phase <= IDLE;
    endcase

  always_ff @(posedge clock)
    if (phase == IDLE) count <= FIRST;
    else if (phase == RUN) count <= count + 1;

  assign slow = count[2] & start;
  always_ff @(negedge slow or negedge force_n)
    if (!force_n) toggled <= 1;
    else toggled <= toggled ^ period[0] ^ (period[1] & period[2]);

  always_latch
    if (!clock) held = (start & period[2]) | (toggled & count[1]);

  assign status = {toggled, phase == DONE && !held};
endmodule
