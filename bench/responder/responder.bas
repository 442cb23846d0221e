10 'lra1bench responder 1: answers range-test frames. Ctrl-C stops it.
20 'Home: {{.Home}} channel {{.Channel}} group {{.Group}}
25 'Negative, so that pulling the cable is no break
30 BrkCh=-3
40 AesKey=""
50 Ctrl=Ctrl&~$C018F:Bw=7:Ch={{.Channel}}:Gid={{.Group}}:Own={{.Address}}
60 Print "lra1bench responder ready"
70 K=-1
100 'Go home. K session, N probes heard, @() their bits, L ms to stay
110 Catch 900
120 F={{.Sf}}:B={{.Bw}}:C={{.Cr}}:P=13:L=36000000
200 'Tune to SF F, bandwidth B, coding rate C (0 is FSK), power P
210 Bw=7:Modem=C>0:Sf=F:Bw=B:Pwr=P:Tick=0:D=1
220 If C Then Cr=C:D=8:EndIf
300 'Listen in the background, so that a stray frame never makes us deaf
310 Recv 0
320 Stat=0
330 Delay D:If Stat<>10&Tick<L Then 330 EndIf
340 If Stat<>10 Then 100 EndIf
350 X=Rxdw(8)+Rxdw(10)+Rxdw(12)+Rxdw(14)+Rxdw(16)&$FFFF
360 A=Rxd(8):G=Rxd(9):I=Rxdw(10)
370 If Rxd(7)<10|X<>$A55A|A<1|A>3|I>4095 Then 320 EndIf
380 Dst=Rxdw(2):If A=3 Then 600 EndIf
390 If Dst<>K Then A=4 EndIf
400 'Probe I (A=1): note it, unless it is a duplicate
410 If A<>1 Then 500 EndIf
420 J=I/16:X=1<<I%16:If @(J)&X Then 320 EndIf
430 @(J)=@(J)|X:N=N+1:Tick=0:If J>T Then T=J EndIf
500 'Answer A, with page G of the account or, to a command, the serial number
510 S=-128:Q=@(G):If A=3 Then Q=Sn EndIf
520 S=Snr
530 Txd=WChr(A*4096+I)Chr(Rssi+200)Chr(S)WChr(N)WChr(Q)WChr(Q>>16)
540 Txd(7)=Rxd(7):Send
550 If A=1&Stat<>0 Then @(J)=@(J)|X<<16 EndIf
560 If A<>3 Then 310 EndIf
570 If L Then 200 EndIf
580 Goto 100
600 'Command (A=3): go to another mode for G seconds
610 If Rxd(12)>12|Rxd(13)<6|Rxd(14)>4|Rxd(15)>17|G>25 Then 320 EndIf
620 If Rxd(13)=9&Rxd(12)<10 Then 320 EndIf
630 If Rxd(12)<{{.LowestSf}}|Rxd(13)>{{.WidestBw}} Then A=5:Goto 500:EndIf
640 F=Rxd(12):B=Rxd(13):C=Rxd(14):P=Rxd(15)-4:L=G*1000
650 If Dst=K Then 500 EndIf
660 @(T)=0:If T Then T=T-1:Goto 660:EndIf
670 K=Dst:N=0:Goto 500
900 'Any error: forget the session and go home
910 If Error=255 Then End EndIf
920 Delay 100:Goto 70
