package importer_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"lra1bench/bench"
	"lra1bench/bench/importer"
	"lra1bench/bench/store"
)

// loadLinks imports a table as links, and describes each spot of the one run that it becomes.
func loadLinks(t *testing.T, content string) (links []string, _ importer.Summary) {
	t.Helper()
	dir := t.TempDir()
	packets, summary, err := load(dir, content, importer.Options{Links: true})
	if err != nil || len(summary.Runs) != 1 {
		t.Fatalf("runs %v: %v", summary.Runs, err)
	}
	db, err := store.Open(filepath.Join(dir, "x.db"), store.Quick)
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	spots, err := db.Spots(summary.Runs[0])
	if err != nil {
		t.Fatal(err)
	}

	out, back := make([]bench.Tally, len(spots)), make([]bench.Tally, len(spots))
	for _, p := range packets {
		if p.Direction == bench.Out {
			out[p.Spot-1].Add(&p)
		} else {
			back[p.Spot-1].Add(&p)
		}
	}
	for i, s := range spots {
		text := fmt.Sprintf("%s>%s %d/%d %d/%d", s.Base, s.Name, out[i].Received, out[i].Sent(), back[i].Received, back[i].Sent())
		if s.Distance != nil {
			text += " " + s.Distance.String()
		}
		links = append(links, text)
	}
	return links, summary
}

func TestLinksBecomeSpots(t *testing.T) {
	for _, c := range []struct {
		name, content, want string
		evidence            bench.LossEvidence
	}{
		{"counts", "sender,receiver,sent,received\na,a,,\na,b,20,19\nb,c,20,0\nc,a,20,5\nB,a,20,20\nc,d,0,0\n",
			"a>b 19/20 20/20, b>c 0/20 0/0, a>c 0/0 5/20", bench.LossListed},
		{"shares", "送信元,送信先,送信数,受信率(%),距離\n母屋,納屋,10,90,300\n納屋,母屋,10,100,\n母屋,井戸,10,50,0\n",
			"母屋>納屋 9/10 10/10 300 m, 母屋>井戸 5/10 0/0", bench.LossListed},
		{"packets", "from,to,rssi,direction\na,b,-90,back\na,b,,back\nb,a,-91,out\n", "a>b 1/2 1/1", bench.LossListed},
		{"counters", "from,to,seq,rssi\na,b,1,-90\na,c,1,-99\na,b,2,-90\na,c,2,-99\na,b,3,-90\na,c,5,-99\nc,a,9,-99\n",
			"a>b 3/3 0/0, a>c 3/5 1/1", bench.LossByCounter},
		{"only arrivals", "from,to,rssi\na,b,-90\na,b,-90\nb,c,-80\n", "a>b 2/2 0/0, b>c 1/1 0/0", bench.LossUnseen},
	} {
		t.Run(c.name, func(t *testing.T) {
			links, summary := loadLinks(t, c.content)
			if got := strings.Join(links, ", "); got != c.want || summary.LossEvidence != c.evidence {
				t.Errorf("got %s (%s), want %s (%s)", got, summary.LossEvidence, c.want, c.evidence)
			}
		})
	}
}

func TestLinksOutnumberTheLimitsOfOtherTables(t *testing.T) {
	var table strings.Builder
	table.WriteString("sender,receiver,seq,rssi,distance\n")
	for i := range 1100 {
		fmt.Fprintf(&table, "n%[1]d,hub,1,-90,%[1]d\nn%[1]d,hub,2,-90,%[1]d\n", i+1)
	}
	if links, _ := loadLinks(t, table.String()); len(links) != 1100 {
		t.Errorf("%d links", len(links))
	}
}

func TestLinksRefusals(t *testing.T) {
	for _, c := range []struct {
		content string
		links   bool
		want    string
	}{
		{"sender,receiver,sent,received\na,b,9,9\nb,a,9,9\n", false, "Give Options.Links"},
		{"sender,receiver,rssi,distance\na,b,-90,5\nb,a,-90,5\n", false, "Give Options.Links"},
		{"sender,receiver,sent,received\na,hub,9,9\nb,hub,9,9\n", false, "give Options.Links"},
		{"sender,sent,received\na,9,9\n", true, "receiver=HEADER"},
		{"sender,receiver,sent,received\na,b,9,9\n,c,9,9\n", true, "line 3, column 1"},
		{"sender,receiver,sent,received\na,\"b\nc\",9,9\n", true, "one line"},
		{"@-87,2,hello\n", true, "leave out Options.Links"},
	} {
		_, _, err := load(t.TempDir(), c.content, importer.Options{Links: c.links})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: %v", c.content, err)
		}
		if strings.HasPrefix(c.want, "Give") && !errors.Is(err, importer.ErrNeedsOption) {
			t.Errorf("%q is not a matter of options: %v", c.content, err)
		}
	}
}
