//go:build unix

package main

import "testing"

func TestSurveyAtATerminal(t *testing.T) {
	t.Parallel()
	f := &field{tb: t, program: "lra1bench", dir: t.TempDir()}

	s := f.atTerminal("survey", "--sim")
	s.on("barn 250m 2F h3", "250m\n")
	s.on("start with a word", "納屋　２５０ｍ　２Ｆ\n")
	s.on("setting so far", "pond 800m\n")
	s.on("setting changes to", "\x03")
	s.on("serves 2 of 2 spots", "")
	s.on("survey --resume 1", "")
	if _ = s.Wait(); s.ProcessState.ExitCode() != exitInterrupted {
		t.Errorf("after Ctrl-C: %v", s.ProcessState)
	}

	s = f.atTerminal("survey", "--sim", "--resume", "1")
	s.on("Enter confirms the plan", "\n")
	s.on("go to 納屋", "\n")
	s.on("go to pond", "n\n")
	s.on("serves 2 of 2 spots", "")
	f.must(s.Wait())
	f.expect(f.run(0, "network", "--json"), "nodes.0.status=holds", "nodes.1.status=unconfirmed")
}
