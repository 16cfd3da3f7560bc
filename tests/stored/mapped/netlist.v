module netlist (input clock, reset, scan, a, b, output y);
  wire gated, n, qn;
  clock_gate gate (.CK(clock), .TEST(scan), .E(n), .GCK(gated));
  aoi first (.A(a), .B(qn), .C(b), .Y(n));
  odd second (.A(n), .B(a), .C(scan), .Y(y));
  scan_flop state (.CK(gated), .RN(reset), .SE(scan), .SI(b), .D(y), .QN(qn));
endmodule
