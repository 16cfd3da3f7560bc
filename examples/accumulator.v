// Adds up a stream of bytes, each changed as `mode` says. On an FPGA it has a carry chain,
// and flip-flops with an enable and a reset.
module accumulator (
    input clock, reset, enable,
    input [1:0] mode,
    input [7:0] data,
    output reg [7:0] sum,
    output flag
);
    wire [7:0] operand = mode == 0 ? data
                       : mode == 1 ? ~data
                       : mode == 2 ? {data[3:0], data[7:4]}
                       : data ^ sum;

    always @(posedge clock)
        if (reset) sum <= 0;
        else if (enable) sum <= sum + operand;

    assign flag = mode[0] ? ^sum : sum == data;
endmodule
