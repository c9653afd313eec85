.p 3
.dimx 100
.dimy 100
0 0
20 70
85 40
.e
