package main

import (
	"os"
	"testing"

	"github.com/spf13/cobra"

	"lra1bench/bench/wording"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/terminal"
	"lra1bench/internal/message"
)

func TestYesAgreesOnlyToWhatAResetRestores(t *testing.T) {
	command := &cobra.Command{}
	command.Flags().Bool("yes", true, "")
	o, err := options.Load(command, t.Logf)
	if err != nil {
		t.Fatal(err)
	}
	nowhere, err := os.OpenFile(os.DevNull, os.O_RDWR, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer nowhere.Close()
	a := &app{options: o, term: terminal.New(nowhere, nowhere, wording.English)}

	for _, restorable := range []bool{false, true} {
		agreed, err := a.consent(t.Context(), message.Text("Go on?"), restorable)
		if agreed != restorable || (err == nil) != restorable {
			t.Errorf("restorable %v: got %v, %v", restorable, agreed, err)
		}
	}
}
