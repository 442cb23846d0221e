package spool

import (
	"bytes"
	"fmt"
	"io"
	"testing"
)

func TestKeepsEverythingInOrderWithBoundedMemory(t *testing.T) {
	reader, blocked := io.Pipe()
	w := New(blocked)

	for range 2 { // the second round starts with the temporary file gone
		var want bytes.Buffer
		for i := 0; want.Len() < 4*memoryLimit; i++ {
			if _, err := fmt.Fprintf(io.MultiWriter(w, &want), "%99d\n", i); err != nil {
				t.Fatal(err)
			}
		}
		w.mu.Lock()
		if len(w.memory) > memoryLimit {
			t.Errorf("%d bytes are in memory", len(w.memory))
		}
		w.mu.Unlock()

		got := make([]byte, want.Len())
		if _, err := io.ReadFull(reader, got); err != nil || !bytes.Equal(got, want.Bytes()) {
			t.Fatalf("the output differs: %v", err)
		}
		<-w.Drained()
		if w.Backlog() != 0 || w.overflow != nil {
			t.Errorf("%d bytes and file %v are left", w.Backlog(), w.overflow)
		}
	}
}
