`timescale 1ns/1ps
module half(input a, b, output s, c);
  xor #1 g(s, a, b);
  assign c = a & b;
endmodule

/* Two bits that count while en is high. */
module counter(ck, en, pick, out);
  input ck, en;
  input [1:0] pick;
  output out;
  reg q0;
  (* keep *) wire [1:0] d, \c[x] ;
  half low(q0, en, d[0], \c[x] [0]);
  half high(.a(q1), .b(\c[x] [0]), .s(d[1]), .c());
  always @(posedge ck) q0 <= d[0];
  DFF_X1 f(.D(d[1]), .CK(ck), .Q(q1), .QN());
  AOI21_X1 u(.A(q0), .B1(q1), .B2(1'b1), .ZN(t));
  assign {out} = pick[0] ? ~(t | q1) : pick[1] ^ q0;
endmodule
