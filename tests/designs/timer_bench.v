// Prints a trace of `timer`, whose ports it connects by position.
module bench;
  reg        clock = 0, clear = 0, force_n = 1, start = 0;
  reg  [2:0] period = 0;
  wire [3:0] count;
  wire [1:0] status;
  wire       held;
  integer    step, seed = 7;

  timer #(.FIRST(4'b0110)) under_test (count, clock, period, clear, force_n, status, start, held);

  initial begin
    #1 clear = 1; force_n = 0;
    #1 clock = 1;
    #1 clock = 0; clear = 0; force_n = 1;
    for (step = 0; step < 200; step = step + 1) begin
      #1 period = $random(seed);
      #1 start = $random(seed);
      #1 clock = 1;
      #1 clock = 0;
      #1 $display("%b %b %b %0d %0d", count, status, held, under_test.count, under_test.FIRST);
    end
  end
endmodule
