* Voltree's clock cells. Widths and lengths are in gate lengths: a recipe's
* `scale_um` turns them into micrometres.
*
* Ports: in (the clock), out, vdd (the cell's supply), vddin (the supply of the
* clock that arrives), en (a gate's enable), d (a flip-flop's data).
* A transistor with m={size} grows with the cell's size; the others do not.

.subckt inv in out vdd size=1
mp out in vdd vdd pmos l=1 w=12 m={size}
mn out in 0 0 nmos l=1 w=8 m={size}
.ends

.subckt buf in out vdd size=1
mp1 a in vdd vdd pmos l=1 w=3 m={size}
mn1 a in 0 0 nmos l=1 w=2 m={size}
mp2 out a vdd vdd pmos l=1 w=12 m={size}
mn2 out a 0 0 nmos l=1 w=8 m={size}
.ends

* Clock gate: a latch that is open while the clock is low, then an AND.
.subckt gate in en out vdd size=1
mp1 inb in vdd vdd pmos l=1 w=3
mn1 inb in 0 0 nmos l=1 w=2
mp2 held in en vdd pmos l=1 w=3
mn2 held inb en 0 nmos l=1 w=2
mp3 heldb held vdd vdd pmos l=1 w=3
mn3 heldb held 0 0 nmos l=1 w=2
mp4 pass heldb vdd vdd pmos l=1 w=3
mn4 pass heldb 0 0 nmos l=1 w=2
mp5 held inb pass vdd pmos l=1 w=3
mn5 held in pass 0 nmos l=1 w=2
mp6 a in vdd vdd pmos l=1 w=3 m={size}
mp7 a pass vdd vdd pmos l=1 w=2 m={size}
mn6 a in foot 0 nmos l=1 w=3 m={size}
mn7 foot pass 0 0 nmos l=1 w=3 m={size}
mp8 out a vdd vdd pmos l=1 w=12 m={size}
mn8 out a 0 0 nmos l=1 w=8 m={size}
.ends

* Cross-coupled level shifter. The NMOS pair is wide so that a gate just above
* threshold still overpowers the PMOS pair.
.subckt shift_cross in out vdd vddin size=1
mp0 inb in vddin vddin pmos l=1 w=4 m={size}
mn0 inb in 0 0 nmos l=1 w=2 m={size}
mp1 a b vdd vdd pmos l=1 w=2 m={size}
mn1 a in 0 0 nmos l=1 w=8 m={size}
mp2 b a vdd vdd pmos l=1 w=2 m={size}
mn2 b inb 0 0 nmos l=1 w=8 m={size}
mp3 out a vdd vdd pmos l=1 w=12 m={size}
mn3 out a 0 0 nmos l=1 w=8 m={size}
.ends

* Liu's level shifter, with the transistor numbers of his chapter 4.
.subckt shift_liu in out vdd vddin size=1
mp3 inb in vddin vddin pmos l=1 w=6 m={size}
mn3 inb in 0 0 nmos l=1 w=2 m={size}
mn1 a in 0 0 nmos l=1 w=3 m={size}
mn2 vdd inb a 0 nmos l=1 w=4 m={size}
mp1 a in keep vdd pmos l=1 w=2 m={size}
mp2 keep out vdd vdd pmos l=1 w=2 m={size}
mp4 out a vdd vdd pmos l=1 w=4 m={size}
mn4 out a 0 0 nmos l=1 w=3 m={size}
mn5 out inb 0 0 nmos l=1 w=12 m={size}
.ends

* Pangjun and Sapatnekar's reduced swing. In the four-transistor stage the
* outer pair is gated by the output, and cuts off a threshold short of the rail.
.subckt rs_driver in out vdd size=1
mp1 a in vdd vdd pmos l=1 w=3 m={size}
mn1 a in 0 0 nmos l=1 w=2 m={size}
mp3 head out vdd vdd pmos l=1 w=28 m={size}
mp4 out a head vdd pmos l=1 w=12 m={size}
mn5 out a foot 0 nmos l=1 w=8 m={size}
mn6 foot out 0 0 nmos l=1 w=18 m={size}
.ends

* The inverter gives the stage a full swing. Without it the stage takes about
* 190 ps to drive another like itself, with no wire between them.
.subckt rs_buffer in out vdd size=1
mp1 a in vdd vdd pmos l=1 w=4 m={size}
mn1 a in 0 0 nmos l=1 w=2.5 m={size}
mp3 head out vdd vdd pmos l=1 w=28 m={size}
mp4 out a head vdd pmos l=1 w=12 m={size}
mn5 out a foot 0 nmos l=1 w=8 m={size}
mn6 foot out 0 0 nmos l=1 w=18 m={size}
.ends

* A self-biased differential amplifier whose output feeds its second input.
* That output is weak and short of the rails, so three inverters follow.
.subckt rs_receiver in out vdd size=1
mp1 head bias vdd vdd pmos l=1 w=12 m={size}
mp2 a in head vdd pmos l=1 w=4 m={size}
mn2 a in foot 0 nmos l=1 w=2 m={size}
mp3 bias a head vdd pmos l=1 w=1.5 m={size}
mn3 bias a foot 0 nmos l=1 w=1.5 m={size}
mn1 foot bias 0 0 nmos l=1 w=8 m={size}
mp4 b a vdd vdd pmos l=1 w=1.5 m={size}
mn4 b a 0 0 nmos l=1 w=1.5 m={size}
mp5 c b vdd vdd pmos l=1 w=4 m={size}
mn5 c b 0 0 nmos l=1 w=2.5 m={size}
mp6 out c vdd vdd pmos l=1 w=12 m={size}
mn6 out c 0 0 nmos l=1 w=8 m={size}
.ends

* The conventional flip-flop: transmission gates, and clock inverters on the
* full supply, which a low-swing clock never quite turns off.
.subckt dff in d out vdd
mp1 ckb in vdd vdd pmos l=1 w=6
mn1 ckb in 0 0 nmos l=1 w=4
mp2 ck ckb vdd vdd pmos l=1 w=6
mn2 ck ckb 0 0 nmos l=1 w=4
mp3 db d vdd vdd pmos l=1 w=4
mn3 db d 0 0 nmos l=1 w=3
mp4 a ck db vdd pmos l=1 w=3
mn4 a ckb db 0 nmos l=1 w=2
mp5 m a vdd vdd pmos l=1 w=4
mn5 m a 0 0 nmos l=1 w=3
mp6 mb m vdd vdd pmos l=1 w=3
mn6 mb m 0 0 nmos l=1 w=2
mp7 a ckb mb vdd pmos l=1 w=3
mn7 a ck mb 0 nmos l=1 w=2
mp8 b ckb m vdd pmos l=1 w=3
mn8 b ck m 0 nmos l=1 w=2
mp9 s b vdd vdd pmos l=1 w=4
mn9 s b 0 0 nmos l=1 w=3
mp10 sb s vdd vdd pmos l=1 w=3
mn10 sb s 0 0 nmos l=1 w=2
mp11 b ck sb vdd pmos l=1 w=3
mn11 b ckb sb 0 nmos l=1 w=2
mp12 out s vdd vdd pmos l=1 w=6
mn12 out s 0 0 nmos l=1 w=4
.ends

* The low-swing flip-flop of Liu and Sitik, with their numbers for mn1-mn8 and
* mp1-mp4. The clock reaches NMOS gates only, so it needs no full swing.
.subckt lsdff in d out vdd vddin
mp11 ckb in vddin vddin pmos l=1 w=6
mn11 ckb in 0 0 nmos l=1 w=4
mp12 ck ckb vddin vddin pmos l=1 w=6
mn12 ck ckb 0 0 nmos l=1 w=4
mp13 db d vdd vdd pmos l=1 w=4
mn13 db d 0 0 nmos l=1 w=3
* Master
mn1 a ckb db 0 nmos l=1 w=4
mp14 m a vdd vdd pmos l=1 w=3
mn14 m a 0 0 nmos l=1 w=3
mp15 mb m vdd vdd pmos l=1 w=3
mn15 mb m 0 0 nmos l=1 w=2
mn2 a ck mb 0 nmos l=1 w=2
mp1 up1 m vdd vdd pmos l=1 w=2
mp2 a d up1 vdd pmos l=1 w=2
mn3 m ckb down1 0 nmos l=1 w=4
mn4 down1 db 0 0 nmos l=1 w=4
* Slave
mn5 b ck m 0 nmos l=1 w=4
mp16 s b vdd vdd pmos l=1 w=3
mn16 s b 0 0 nmos l=1 w=3
mp17 sb s vdd vdd pmos l=1 w=3
mn17 sb s 0 0 nmos l=1 w=2
mn6 b ckb sb 0 nmos l=1 w=2
mp3 up2 s vdd vdd pmos l=1 w=2
mp4 b mb up2 vdd pmos l=1 w=2
mn7 s ck down2 0 nmos l=1 w=4
mn8 down2 m 0 0 nmos l=1 w=4
mp18 out s vdd vdd pmos l=1 w=6
mn18 out s 0 0 nmos l=1 w=4
.ends
