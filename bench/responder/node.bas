20 'Home: {{.Home}} channel {{.Channel}} group {{.Group}} address {{.Address}} hop {{.Hop}}
55 Ctrl=Ctrl|$40000:Hop={{.Hop}}:FwdConf=-1
355 'W ms to wait for a relay's copy to pass, H whether this is such a copy
360 A=Rxd(8)&3:W=Rxd(8)/4*80:G=Rxd(9):I=Rxdw(10):H=0
365 If Rxd(6)&56 Then H=1:W=80 EndIf
370 If Rxd(7)<10|X<>$A55A|I>4095 Then 320 EndIf
374 'Roll call (A=0): any module but the one that it names answers
375 If A=0&Rxdl(12)=Sn Then 320 EndIf
390 If A>0&Dst<>K Then A=4 EndIf
510 S=-128:Q=@(G):If A=3|A=0 Then Q=Sn EndIf
530 Txd=WChr((H*8+A)*4096+I)Chr(Rssi+200)Chr(S)WChr(N)WChr(Q)WChr(Q>>16)
535 Txd(7)=Rxd(7):If W Then Delay W EndIf
540 Send
