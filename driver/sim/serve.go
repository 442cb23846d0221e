package sim

import (
	"cmp"
	"context"
	"io"
	"slices"
	"time"
)

// Serve runs the world in real time until ctx ends, with each module's UART on
// its stream. Writes to a stream must not block. Functions received from calls
// are run between events, and are the only safe way to touch the world meanwhile.
func (w *World) Serve(ctx context.Context, streams map[*Module]io.ReadWriter, calls <-chan func()) {
	typed := make(chan func())
	ports := map[*Port]io.Writer{}
	for m, stream := range streams {
		p := m.Connect()
		p.Latency = cmp.Or(w.Latency, 500*time.Microsecond)
		ports[p] = stream
		go forward(ctx, stream, p, typed)
	}
	started := time.Now().Add(-w.now)
	w.epoch = started
	alarm := time.NewTimer(0)
	defer alarm.Stop()
	buffer := make([]byte, 4096)
	for {
		call := func() {}
		select {
		case <-ctx.Done():
			return
		case call = <-typed:
		case call = <-calls:
		case <-alarm.C:
		}
		w.runUntil(time.Since(started))
		call()
		next, _ := w.next()
		for p, stream := range ports {
			if n := p.take(buffer); n > 0 {
				_, _ = stream.Write(buffer[:n]) // a UART does not care whether anyone listens
			}
			next = min(next, p.readableAt())
		}
		alarm.Reset(min(next-time.Since(started), time.Second))
	}
}

func forward(ctx context.Context, from io.Reader, to *Port, calls chan<- func()) {
	buffer := make([]byte, 256)
	for {
		n, err := from.Read(buffer)
		if err != nil {
			return
		}
		data := slices.Clone(buffer[:n])
		select {
		case calls <- func() { _, _ = to.Write(data) }: // fails only once unplugged
		case <-ctx.Done():
			return
		}
		time.Sleep(time.Duration(n/len(buffer)) * 20 * time.Millisecond) // a flood waits, as on a real wire
	}
}
