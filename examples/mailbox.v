// A mailbox of four nibbles between two clock domains.
module mailbox (
  input            write_clock,
  input            write_reset_n,  // asynchronous
  input            push,
  input      [3:0] message,
  output           full,
  input            read_clock,
  input            read_reset,     // synchronous
  input            pop,
  output reg [3:0] received = 4'h9,
  output           empty,
  output     [1:0] signature
);
  reg  [3:0] slots [0:3];
  reg  [2:0] written, taken;
  wire [2:0] written_seen, taken_seen;

  function [2:0] gray(input [2:0] count);
    gray = count ^ (count >> 1);
  endfunction

  crossing #(3) to_reader (read_clock, gray(written), written_seen);
  crossing #(3) to_writer (write_clock, gray(taken), taken_seen);
  assign full  = gray(written) == (taken_seen ^ 3'b110);
  assign empty = gray(taken) == written_seen;

  always @(posedge write_clock or negedge write_reset_n)
    if (!write_reset_n) written <= 0;
    else if (push && !full) written <= written + 1;

  always @(posedge write_clock)
    if (push && !full) slots[written[1:0]] <= message;

  always @(negedge read_clock)
    if (read_reset) taken <= 0;
    else if (pop && !empty) taken <= taken + 1;

  always @(negedge read_clock)
    received <= slots[taken[1:0]];

  wire [1:0] digest;
  signer seal (.data(received ^ message), .valid(pop & ~empty), .digest(digest));
  assign signature = digest ^ {empty, push & pop};
endmodule

module crossing #(parameter WIDTH = 1) (
  input                  clock,
  input      [WIDTH-1:0] from,
  output reg [WIDTH-1:0] to = 0
);
  always @(posedge clock) to <= from;
endmodule

// An empty module is a black box.
module signer (input [3:0] data, input valid, output [1:0] digest);
endmodule
