* The circuits of the papers' own set-ups. No schematic was at hand, so each follows the words of
* Liu's chapters 3 and 4, or of Zhao et al. Ports and sizes are as in cells.sp.

* A flip-flop whose clock pin drives the transmission gates itself. A slow edge closes the master
* early and opens the slave late, so both setup and clock-to-Q grow with the slew.
.subckt dff_unbuffered in d out vdd
mp1 ckb in vdd vdd pmos l=1 w=6
mn1 ckb in 0 0 nmos l=1 w=4
mp3 db d vdd vdd pmos l=1 w=4
mn3 db d 0 0 nmos l=1 w=3
mp4 a in db vdd pmos l=1 w=3
mn4 a ckb db 0 nmos l=1 w=2
mp5 m a vdd vdd pmos l=1 w=4
mn5 m a 0 0 nmos l=1 w=3
mp6 mb m vdd vdd pmos l=1 w=3
mn6 mb m 0 0 nmos l=1 w=2
mp7 a ckb mb vdd pmos l=1 w=3
mn7 a in mb 0 nmos l=1 w=2
mp8 b ckb m vdd pmos l=1 w=3
mn8 b in m 0 nmos l=1 w=2
mp9 s b vdd vdd pmos l=1 w=4
mn9 s b 0 0 nmos l=1 w=3
mp10 sb s vdd vdd pmos l=1 w=3
mn10 sb s 0 0 nmos l=1 w=2
mp11 b in sb vdd pmos l=1 w=3
mn11 b ckb sb 0 nmos l=1 w=2
mp12 out s vdd vdd pmos l=1 w=6
mn12 out s 0 0 nmos l=1 w=4
.ends

* The low-swing flip-flop, sized for speed as Liu sizes his: the clock's inverters favour the rising
* edge, and the path from the slave to the output is wider. Its clock pin is no larger.
.subckt lsdff_sized in d out vdd vddin
mp11 ckb in vddin vddin pmos l=1 w=3
mn11 ckb in 0 0 nmos l=1 w=7
mp12 ck ckb vddin vddin pmos l=1 w=12
mn12 ck ckb 0 0 nmos l=1 w=3
mp13 db d vdd vdd pmos l=1 w=4
mn13 db d 0 0 nmos l=1 w=3
* Master
mn1 a ckb db 0 nmos l=1 w=4
mp14 m a vdd vdd pmos l=1 w=4
mn14 m a 0 0 nmos l=1 w=5
mp15 mb m vdd vdd pmos l=1 w=3
mn15 mb m 0 0 nmos l=1 w=2
mn2 a ck mb 0 nmos l=1 w=2
mp1 up1 m vdd vdd pmos l=1 w=2
mp2 a d up1 vdd pmos l=1 w=2
mn3 m ckb down1 0 nmos l=1 w=4
mn4 down1 db 0 0 nmos l=1 w=4
* Slave
mn5 b ck m 0 nmos l=1 w=6
mp16 s b vdd vdd pmos l=1 w=4
mn16 s b 0 0 nmos l=1 w=3
mp17 sb s vdd vdd pmos l=1 w=3
mn17 sb s 0 0 nmos l=1 w=2
mn6 b ckb sb 0 nmos l=1 w=2
mp3 up2 s vdd vdd pmos l=1 w=2
mp4 b mb up2 vdd pmos l=1 w=2
mn7 s ck down2 0 nmos l=1 w=8
mn8 down2 m 0 0 nmos l=1 w=8
mp18 out s vdd vdd pmos l=1 w=8
mn18 out s 0 0 nmos l=1 w=5
.ends

* L-C2MOS-SA-2: a clocked-CMOS master, and a sense amplifier for a slave.
.subckt c2mos_sa in d out vdd vddin
mp1 ckb in vddin vddin pmos l=1 w=6
mn1 ckb in 0 0 nmos l=1 w=4
mp2 ck ckb vddin vddin pmos l=1 w=6
mn2 ck ckb 0 0 nmos l=1 w=4
mp3 up d vdd vdd pmos l=1 w=4
mp4 m ck up vdd pmos l=1 w=4
mn3 m ckb down 0 nmos l=1 w=4
mn4 down d 0 0 nmos l=1 w=4
mp5 mb m vdd vdd pmos l=1 w=4
mn5 mb m 0 0 nmos l=1 w=3
mp6 m mb vdd vdd pmos l=2 w=2
mn6 m mb hold 0 nmos l=1 w=2
mn7 hold ck 0 0 nmos l=1 w=2
mn8 s mb tail 0 nmos l=1 w=8
mn9 sb m tail 0 nmos l=1 w=8
mn10 tail ck 0 0 nmos l=1 w=8
mp11 s sb vdd vdd pmos l=1 w=2
mn11 s sb 0 0 nmos l=1 w=2
mp12 sb s vdd vdd pmos l=1 w=2
mn12 sb s 0 0 nmos l=1 w=2
mp13 out s vdd vdd pmos l=1 w=6
mn13 out s 0 0 nmos l=1 w=4
.ends

* RCSFF: a precharged sense amplifier, and a latch of two NAND gates. The paper raises the well of
* the precharging pair above the supply. Here it is on the supply, so that pair leaks more.
.subckt rcsff in d out vdd vddin
mp11 ckb in vddin vddin pmos l=1 w=6
mn11 ckb in 0 0 nmos l=1 w=4
mp12 ck ckb vddin vddin pmos l=1 w=6
mn12 ck ckb 0 0 nmos l=1 w=4
mp13 db d vdd vdd pmos l=1 w=4
mn13 db d 0 0 nmos l=1 w=3
mp1 set ck vdd vdd pmos l=1 w=2
mp2 reset ck vdd vdd pmos l=1 w=2
mp3 set reset vdd vdd pmos l=1 w=2
mp4 reset set vdd vdd pmos l=1 w=2
mn3 set reset left 0 nmos l=1 w=8
mn4 reset set right 0 nmos l=1 w=8
mn1 left d tail 0 nmos l=1 w=8
mn2 right db tail 0 nmos l=1 w=8
mn5 tail ck 0 0 nmos l=1 w=12
mn6 left vdd right 0 nmos l=1 w=2
mp7 out set vdd vdd pmos l=1 w=8
mp8 out qb vdd vdd pmos l=1 w=2
mn7 out qb foot1 0 nmos l=1 w=8
mn8 foot1 set 0 0 nmos l=1 w=8
mp9 qb reset vdd vdd pmos l=1 w=8
mp10 qb out vdd vdd pmos l=1 w=2
mn9 qb out foot2 0 nmos l=1 w=3
mn10 foot2 reset 0 0 nmos l=1 w=3
.ends

* NDKFF: for three inverter delays after the clock rises, a high input discharges x. A NAND gate
* then keeps x low or charges it again, and x sets the output.
.subckt ndkff in d out vdd vddin
mp11 c1 in vddin vddin pmos l=1 w=3
mn11 c1 in 0 0 nmos l=1 w=2
mp12 c2 c1 vddin vddin pmos l=3 w=2
mn12 c2 c1 0 0 nmos l=3 w=2
mp13 late c2 vddin vddin pmos l=3 w=2
mn13 late c2 0 0 nmos l=3 w=2
mn1 x in n1 0 nmos l=1 w=10
mn2 n1 d n2 0 nmos l=1 w=10
mn3 n2 late 0 0 nmos l=1 w=10
mp1 x d vdd vdd pmos l=1 w=4
mp2 x qb vdd vdd pmos l=1 w=2
mn4 x held n3 0 nmos l=1 w=2
mn5 n3 d 0 0 nmos l=1 w=2
mp3 held x vdd vdd pmos l=1 w=6
mn6 held in n4 0 nmos l=1 w=8
mn7 n4 x n2 0 nmos l=1 w=8
mp14 qb held vdd vdd pmos l=1 w=4
mn14 qb held 0 0 nmos l=1 w=3
mp15 held qb vdd vdd pmos l=2 w=2
mn15 held qb 0 0 nmos l=2 w=2
mp16 out qb vdd vdd pmos l=1 w=6
mn16 out qb 0 0 nmos l=1 w=4
.ends

* CRFF: during a short pulse, one side of a latch is discharged. PMOS transistors on the clock and
* on the data cut that side off from the supply meanwhile, so that the latch does not fight back.
.subckt crff in d out vdd vddin
mp11 c1 in vddin vddin pmos l=1 w=3
mn11 c1 in 0 0 nmos l=1 w=2
mp12 c2 c1 vddin vddin pmos l=3 w=2
mn12 c2 c1 0 0 nmos l=3 w=2
mp13 late c2 vddin vddin pmos l=3 w=2
mn13 late c2 0 0 nmos l=3 w=2
mp14 db d vdd vdd pmos l=1 w=4
mn14 db d 0 0 nmos l=1 w=3
mn1 qb d n1 0 nmos l=1 w=6
mn2 q db n1 0 nmos l=1 w=6
mn3 n1 in n2 0 nmos l=1 w=8
mn4 n2 late 0 0 nmos l=1 w=8
mp1 up1 d vdd vdd pmos l=1 w=4
mp2 up2 db vdd vdd pmos l=1 w=4
mp5 up1 in vdd vdd pmos l=1 w=2
mp6 up2 in vdd vdd pmos l=1 w=2
mp15 up1 late vdd vdd pmos l=1 w=2
mp16 up2 late vdd vdd pmos l=1 w=2
mp7 qb q up1 vdd pmos l=1 w=4
mn7 qb q 0 0 nmos l=1 w=2
mp8 q qb up2 vdd pmos l=1 w=4
mn8 q qb 0 0 nmos l=1 w=2
mp9 out qb vdd vdd pmos l=1 w=6
mn9 out qb 0 0 nmos l=1 w=4
.ends

* The cross-coupled shifter as Liu draws it: the pair drives the load itself.
.subckt shift_plain in out vdd vddin size=1
mp0 inb in vddin vddin pmos l=1 w=6 m={size}
mn0 inb in 0 0 nmos l=1 w=4 m={size}
mp1 a out vdd vdd pmos l=1 w=6 m={size}
mn1 a in 0 0 nmos l=1 w=12 m={size}
mp2 out a vdd vdd pmos l=1 w=6 m={size}
mn2 out inb 0 0 nmos l=1 w=12 m={size}
.ends

* The bootstrapped shifter. Its two boot capacitors are transistors' gates. The output's NMOS sees
* the low swing, and its PMOS the same swing hung from the high supply.
.subckt shift_boot in out vdd vddin size=1
mp0 inb in vddin vddin pmos l=1 w=8 m={size}
mn0 inb in 0 0 nmos l=1 w=6 m={size}
mc1 inb a inb 0 nmos l=4 w=16 m={size}
mc2 in b in 0 nmos l=2 w=4 m={size}
mp1 a b vdd vdd pmos l=1 w=2 m={size}
mp4 b a vdd vdd pmos l=1 w=2 m={size}
mp2 out a vdd vdd pmos l=1 w=14 m={size}
mn2 out inb 0 0 nmos l=1 w=6 m={size}
.ends
