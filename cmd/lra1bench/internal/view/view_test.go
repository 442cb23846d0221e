package view

import (
	"strings"
	"testing"

	"lra1bench/cmd/lra1bench/internal/terminal"
	"lra1bench/internal/message"
	"lra1bench/internal/present"
)

func TestAWarningIsNeverLeftOutInSilence(t *testing.T) {
	for warnings, want := range map[int]string{2: "note\n--details shows more.\n", 23: "! warning 23\n", 30: "! warning 22\nWarnings left out for room: 8. Read them with --details.\n"} {
		page := present.Page{Screen: 24}
		page.Add(present.Answer, message.Text("answer"))
		for i := range warnings {
			page.Add(present.Warning, message.Textf("warning %d", i+1))
		}
		page.Add(present.Note, message.Text("note"))

		if got := Text(page, terminal.Screen{Columns: 80}); !strings.HasSuffix(got, want) || strings.Count(got, "\n") > 24 {
			t.Errorf("%d warnings:\n%s", warnings, got)
		}
	}
}
