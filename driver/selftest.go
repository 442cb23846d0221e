package driver

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

// Finding is the result of trying one assumption on a module.
type Finding struct {
	Assumption string `json:"assumption"`
	Holds      bool   `json:"holds"`
	// Optional marks what the driver can do without.
	Optional bool `json:"optional"`
	// Got is what the module did instead.
	Got string `json:"got,omitempty"`
	// Skipped says why the assumption was not tried. It then counts as Optional.
	Skipped string `json:"skipped,omitempty"`
}

// trial is one line and the pattern of its output, with white space squeezed.
type trial struct {
	line, want string
	ending     string // the prompt that is due, if not the usual one
	keys       string // typed in place of Enter
	blind      bool   // no echo is due
}

type assumption struct {
	text              string
	optional, program bool
	trials            []trial
}

func one(text, line, want string) assumption {
	return assumption{text: text, trials: []trial{{line: line, want: want}}}
}

func optionalOne(text, line, want string) assumption {
	a := one(text, line, want)
	a.optional = true
	return a
}

// Times are taken by the module's own Tick, so that a transcript holds them.
var assumptions = []assumption{
	one("a line is echoed, and answered by its output and OK", "?1+2", `3`),
	{text: "an empty line is answered by the prompt alone", trials: []trial{{ending: "\r\n>"}}},
	{text: "an error ends the line, and OK follows it", trials: []trial{{line: "Y=1:Sf=99:Y=2", want: `\D+`}, {line: "?Y", want: `1`}}},
	one("a comma separates printed numbers", "?-1,2,-1+2", `-1 2 1`),
	one("a line holds 254 characters", "?"+strings.Repeat(" ", 251)+"42", `42`),
	{text: "Ctrl-C discards a typed line", trials: []trial{{line: "Y=3"}, {line: "Y=4", keys: ctrlC, want: `\D*`}, {line: "?Y", want: `3`}}},
	{text: "Ctrl-C stops Recv", trials: []trial{{line: "Recv:?5", ending: "\r\n"}, {keys: ctrlC, want: `\D*`}}},
	{text: "echo can be turned off and on", trials: []trial{{line: "Echo=0"}, {line: "Y=Echo:Echo=1:?Y", blind: true, want: `0`}}},
	one("operators bind as documented", "?1<<17%16,1+2&2,1|1<<4,~5&7,$FFFF0000>>16", `2 2 17 2 -1`),
	one("a false If skips to its EndIf", "If 0 Then ?1:EndIf:?2", `2`),
	one("Ctrl takes hex and bit operators", "Y=Ctrl:Ctrl=Y|$8:?Ctrl&8:Ctrl=Y", `8`),
	{text: "500 kHz is refused below SF10", trials: []trial{{line: "Bw=7:Sf=7:Bw=9", want: `\D+`}, {line: "Sf=10:?Bw", want: `7`}}},
	one("settings read back as assigned", "Y=Pwr:Pwr=-4:Cr=4:?Pwr,Cr:Pwr=Y:Cr=1", `-4 4`),
	optionalOne("SF6 is accepted", "Sf=6:?Sf:Sf=10", `6`),
	one("payloads are written and printed as hex", `Txd=$"00ff0d":$?Txd;:?:?Txd(7),Txdw(8)`, `00ff0d 3 65280`),
	one("Chr and WChr pack bytes, low first", "Txd=Chr(-1)WChr(4660):$?Txd;:?", `ff3412`),
	one("a short payload leaves the rest of the buffer alone", `Txdw(60)=4660:Txd=$"01":?Txdw(60)`, `4660`),
	one("received headers can be read", "?Rxdw(2),Rxd(7),Rssi", `\d+ \d+ -?\d+`),
	one("Recv 200 times out silently after 200 ms", "Y=Tick:Recv 200:?Stat,Tick-Y", `8 (19\d|2[0-2]\d)`),
	one("Recv 0 returns at once, and Stat can be cleared", "Y=Tick:Recv 0:Stat=0:?Stat,Tick-Y:RxStop", `0 1?\d`),
	one("Tick can be set, and Delay waits", "Tick=0:Delay 8:?Tick", `[7-9]|1[0-2]`),
	one("10 bytes at SF10 take 371 ms and carrier sense", `Sf=10:Y=Tick:Send "0123456789":?Stat,Tick-Y`, `0 (3[6-9]\d|4[01]\d)`),
	one("a bare Send repeats the frame after a 50 ms pause", `Send "0123456789":Y=Tick:Send:?Stat,Tick-Y`, `0 4[1-6]\d`),
	one("a frame over the airtime limit gives Stat 5", `Sf=12:Txd(7)=200:Send:?Stat:Sf=10`, `\D* ?5`),
	one("statements are fast enough for the responder", "Y=Tick:"+strings.Repeat("Z=Z+0:", 20)+"?Tick-Y", `\d`),
	optionalOne("Snr exists", "?Snr", `-?\d+`),
	optionalOne("Sens reads the channel level", "?Sens", `-\d+`),
	optionalOne("TxLen agrees with the airtime formula", "Sf=12:?TxLen:Sf=10", `90`),
	{text: "a program can be typed, listed and run", program: true, trials: []trial{
		{line: "Edit 1:New"},
		{line: "10 @(3)=@(3)+1:If @(3)<3 Then 10 EndIf", ending: "\r\n>>"},
		{line: "20 ?@(3)", ending: "\r\n>>"},
		{line: "List", want: `(?i)10 @\(3\).* 20 (Print|\?).*`},
		{line: "Run", want: `3`},
	}},
	{text: "Catch traps an error", program: true, optional: true, trials: []trial{
		{line: "Edit 1:New"},
		{line: "10 Catch 20:Sf=99", ending: "\r\n>>"},
		{line: "20 ?Error", ending: "\r\n>>"},
		{line: "Run", want: `4`},
	}},
}

// Selftest tries on the module what this package assumes of the console, and
// writes a transcript that a test can replay. It sends three frames on the given
// low-band channel and writes no flash. It skips what would replace a program in RAM.
func (m *Module) Selftest(ctx context.Context, channel radio.Channel, transcript io.Writer) ([]Finding, error) {
	s := Settings{Mode: radio.MustMode("SF10BW125"), Channel: channel, Power: radio.MinPower, Group: 0xFFFE, Own: 1, Peer: 2}
	if !channel.LowBand(s.Mode) {
		return nil, message.Errorf("the self-test needs a channel from 24 to 38, not %d", channel)
	}

	skipReason, err := m.whyNoPrograms(ctx)
	if err != nil {
		return nil, err
	}

	if err := m.Configure(ctx, s); err != nil {
		return nil, err
	}
	if err := m.clock.Sleep(ctx, m.pausedUntil.Sub(m.clock.Now())); err != nil {
		return nil, err
	}

	outer := m.trace
	m.trace = trace{out: transcript, name: "module"}
	findings, err := m.try(ctx, skipReason == "")
	m.trace.flush()
	m.trace = outer
	m.inStep = false

	if skipReason != "" {
		return append(findings, skippedPrograms(skipReason)...), err
	}
	_, clearErr := m.Load(context.WithoutCancel(ctx), nil)
	return findings, errors.Join(err, clearErr)
}

// whyNoPrograms says why no program may be typed, or returns "".
func (m *Module) whyNoPrograms(ctx context.Context) (string, error) {
	if err := m.CheckProtection(ctx); errors.Is(err, ErrProtected) {
		return ErrProtected.Error(), nil
	} else if err != nil {
		return "", err
	}
	size, known, err := m.optional(ctx, "List")
	if size > 0 || !known {
		return "it would replace the program in RAM", err
	}
	return "", err
}

func skippedPrograms(reason string) (findings []Finding) {
	for _, a := range assumptions {
		if a.program {
			findings = append(findings, Finding{Assumption: a.text, Optional: true, Skipped: reason})
		}
	}
	return findings
}

func (c *console) try(ctx context.Context, programs bool) (findings []Finding, err error) {
	for _, a := range assumptions {
		if a.program && !programs {
			continue
		}
		f := Finding{Assumption: a.text, Optional: a.optional, Holds: true}
		for _, t := range a.trials {
			output, err := c.attempt(ctx, t)
			if err != nil && !errors.Is(err, ErrGlitch) {
				return findings, err
			}
			if err == nil && regexp.MustCompile("^(?:"+t.want+")$").MatchString(output) {
				continue
			}
			f.Holds, f.Got = false, fmt.Sprintf("%.40s gave %+.80q", t.line, redact(output))
			if _, err := c.attempt(ctx, trial{keys: ctrlC}); err != nil {
				return append(findings, f), message.Errorf("the console stopped answering: %w", err)
			}
			break
		}
		findings = append(findings, f)
	}
	return findings, nil
}

func (c *console) attempt(ctx context.Context, t trial) (output string, err error) {
	const limit = 3 * time.Second
	ending := t.ending
	if ending == "" {
		ending = prompt
	}
	if t.blind {
		err = c.write(t.line)
	} else if t.line != "" {
		err = c.typeLine(ctx, t.line)
	}
	switch {
	case err != nil:
	case t.keys == "":
		_, err = c.enter(ctx, limit, ending)
	default:
		c.heard = c.heard[:0]
		if err = c.write(t.keys); err == nil {
			err = c.await(ctx, limit, ending)
		}
	}
	output, _, _ = strings.Cut(string(c.heard), ending)
	return strings.Join(strings.Fields(output), " "), err
}
