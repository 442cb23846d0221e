package live

import (
	"bufio"
	"bytes"
	"database/sql"
	"errors"
	"fmt"
	"math"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/skip2/go-qrcode"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

var mode = radio.Modes()[slices.IndexFunc(radio.Modes(), func(m radio.Mode) bool { return m.String() == "SF7BW125CR4/5" })]

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// writer stands for the process that measures.
type writer struct {
	testing.TB
	db  *store.Store
	run bench.Run
	now time.Time
}

func newWriter(t testing.TB, path string) *writer {
	db, err := store.Open(path, store.Quick)
	check(t, err)
	t.Cleanup(func() { _ = db.Close() })

	w := &writer{TB: t, db: db, now: time.Now().Add(-time.Hour)}
	w.start()
	return w
}

func (w *writer) start() {
	w.now = w.now.Add(2 * time.Second)
	w.run = bench.Run{
		Kind: bench.KindWalk, Started: w.now, Simulated: true, Moving: true, FarEnd: bench.FarResponder,
		Link: predict.VendorLink(), Criteria: predict.DefaultCriteria(),
	}
	check(w, w.db.SaveRun(&w.run))
}

func (w *writer) packet(direction bench.Direction, outcome bench.Outcome) *bench.Packet {
	return &bench.Packet{Time: w.now, Mode: mode, Power: new(radio.MaxPower), Direction: direction, Outcome: outcome}
}

func (w *writer) record(packets ...*bench.Packet) { check(w, w.db.Recorder(w.run.ID).Record(packets)) }

// exchange is heard 20 dB over the sensitivity both ways.
func (w *writer) exchange(times int, backSNR radio.DB) {
	var packets []*bench.Packet
	for range times {
		w.now = w.now.Add(time.Second)
		out := w.packet(bench.Out, bench.Received)
		out.RSSI = new(mode.Sensitivity().Plus(20))
		out.SNR = new(radio.DB(10))
		back := *out
		back.Direction = bench.Back
		back.SNR = &backSNR
		packets = append(packets, out, &back)
	}
	w.record(packets...)
}

func (w *writer) unanswered() *bench.Packet {
	w.now = w.now.Add(time.Second)
	p := w.packet(bench.Out, bench.Unknown)
	w.record(p)
	return p
}

func follow(t testing.TB) (path string, look func() *snapshot) {
	f := &follower{path: filepath.Join(t.TempDir(), "a.db"), feed: newFeed()}
	t.Cleanup(f.close)
	return f.path, func() *snapshot {
		f.poll()
		latest, _ := f.feed.latest()
		return latest.snapshot
	}
}

func TestMarginEachWayCountsNoise(t *testing.T) {
	path, look := follow(t)
	newWriter(t, path).exchange(10, -5) // SF7 gives out at an SNR of -7.5 dB

	s := look()
	if math.Abs(float64(*s.Out.Margin)-20) > 0.5 || s.Out.Short || s.Out.Noisy {
		t.Errorf("out: %v dB, %+v", *s.Out.Margin, s.Out)
	}
	if math.Abs(float64(*s.Back.Margin)-2.5) > 0.5 || !s.Back.Short || !s.Back.Noisy {
		t.Errorf("back: %v dB, %+v", *s.Back.Margin, s.Back)
	}
}

func TestFollowsWhateverHappensToTheDatabase(t *testing.T) {
	path, look := follow(t)
	if s := look(); s.Run != 0 || s.Problem != "" {
		t.Fatalf("without a file: %+v", s)
	}
	if _, err := os.Stat(path); err == nil {
		t.Fatal("the file was created")
	}

	w := newWriter(t, path)
	w.exchange(500, 10)
	if s := look(); len(s.Points) != window || *s.Loss.Share != 0 || s != look() {
		t.Errorf("%d points, loss %+v, or an unchanged file was read again", len(s.Points), s.Loss)
	}

	first := w.unanswered()
	second := w.unanswered()
	if s := look(); s.Out.Margin != nil || s.Back.Margin != nil || !s.Back.Silent || *s.Loss.Share != 0.1 || s.Loss.Unanswered != 2 {
		t.Errorf("in a silence: %+v, %+v, %+v", s.Out, s.Back, s.Loss)
	}

	first.Outcome = bench.Lost
	second.Outcome = bench.Void
	w.record(first, second)
	w.exchange(1, 10) // takes the removed packet's ID
	if s := look(); s.Out.Margin == nil || *s.Loss.Share != 0.05 || s.Loss.Unanswered != 0 {
		t.Errorf("once resolved: %+v, %+v", s.Out, s.Loss)
	}

	earlier := w.run
	w.start()
	if s := look(); s.Run != 2 || len(s.Points) != 0 || s.heard.age(time.Now()) != nil {
		t.Errorf("a new run: %+v", s)
	}
	w.run = earlier
	w.exchange(3, 10)
	if s := look(); s.Run != 1 {
		t.Errorf("run %d is shown, not the resumed one", s.Run)
	}

	check(t, w.db.DeleteRun(1))
	check(t, w.db.DeleteRun(2))
	if s := look(); s.Run != 0 || s.Problem != "" {
		t.Errorf("without runs: %+v", s)
	}
}

func TestALogThatCannotShowLossClaimsNone(t *testing.T) {
	path, look := follow(t)
	w := newWriter(t, path)
	w.run.LossEvidence = bench.LossUnseen
	check(t, w.db.SaveRun(&w.run))
	w.exchange(10, 10)

	if share := look().Loss.Share; share != nil {
		t.Errorf("a loss of %v", *share)
	}
}

func TestNeverWritesOrMigrates(t *testing.T) {
	old, err := os.ReadFile("../../../../bench/store/testdata/format1.sqlite")
	check(t, err)
	for content, want := range map[string]string{string(old): "earlier release", strings.Repeat("notes ", 99): "not a database"} {
		path, look := follow(t)
		check(t, os.WriteFile(path, []byte(content), 0o600))
		problem := look().Problem
		after, _ := os.ReadFile(path)
		if !strings.Contains(problem, want) || string(after) != content {
			t.Errorf("want %q and the file untouched, got %q", want, problem)
		}
	}

	path, _ := follow(t)
	w := newWriter(t, path)
	reader, err := store.OpenToRead(path)
	check(t, err)
	if reader.DeleteRun(1) == nil {
		t.Error("a run was deleted")
	}

	w.exchange(3, 10)
	check(t, w.db.Close())
	check(t, reader.Close())
	if _, err := os.Stat(path + "-wal"); err == nil {
		t.Error("packets were left outside the file")
	}
}

func TestAWriterInMidTransactionDoesNotHoldThePageUp(t *testing.T) {
	path, look := follow(t)
	newWriter(t, path).exchange(3, 10)
	other, err := sql.Open("sqlite3", path)
	check(t, err)
	defer func() { _ = other.Close() }()
	tx, err := other.Begin()
	check(t, err)
	_, err = tx.Exec("DELETE FROM packets")
	check(t, err)

	if s := look(); len(s.Points) != 6 {
		t.Errorf("%+v", s)
	}
	check(t, tx.Commit())
}

func TestAgeRunsFromFirstSightOfAPacketFromTheFuture(t *testing.T) {
	now := time.Now()
	ahead := now.Add(time.Hour)
	later := now.Add(7 * time.Second)
	if age := *(moment{}).advance(ahead, now).advance(ahead, later).age(later); age != 7 {
		t.Errorf("%v s old", age)
	}
}

// posing listens on loopback, and claims another address.
type posing struct {
	net.Listener
	ip net.IP
}

func (p posing) Addr() net.Addr { return &net.TCPAddr{IP: p.ip, Port: 8920} }

func serveAs(t *testing.T, ip, path string) *Server {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	s := Serve(posing{listener, net.ParseIP(ip)}, Config{Database: path})
	t.Cleanup(s.Close)
	return s
}

func ask(s *Server, method, url string) *httptest.ResponseRecorder {
	response := httptest.NewRecorder()
	s.http.Handler.ServeHTTP(response, httptest.NewRequest(method, url, nil))
	return response
}

func TestWhoIsAdmitted(t *testing.T) {
	local := serveAs(t, "127.0.0.1", "")
	public := serveAs(t, "192.0.2.1", "")
	link := public.Links()[0]
	if len(public.token) < 26 || public.token == serveAs(t, "192.0.2.1", "").token {
		t.Errorf("the token %q can be guessed", public.token)
	}

	for _, c := range []struct {
		server      *Server
		method, url string
		want        int
	}{
		{local, "GET", local.Links()[0], 200},
		{local, "GET", "http://localhost:9000/page.js", 200},
		{local, "GET", "http://[::1]:8920/", 200},
		{local, "GET", "http://example.com:8920/", 403},
		{local, "GET", "http://127.0.0.1.example.com/events", 403},
		{local, "POST", "http://localhost/", 405},
		{local, "GET", "http://localhost/runs", 503}, // the database is left alone until Follow
		{public, "GET", link, 200},
		{public, "GET", link + "page.css", 200},
		{public, "GET", strings.TrimSuffix(link, "/"), 302},
		{public, "GET", strings.TrimSuffix(link, "/") + "x/", 403},
		{public, "GET", "http://localhost/", 403},
		{public, "GET", "http://192.0.2.1:8920/report/1", 403},
		{public, "DELETE", link, 405},
	} {
		got := ask(c.server, c.method, c.url)
		if got.Code != c.want || got.Header().Get("Referrer-Policy") != "no-referrer" || got.Header().Get("Content-Security-Policy") != pagePolicy {
			t.Errorf("%s %s: %d, want %d; %v", c.method, c.url, got.Code, c.want, got.Header())
		}
	}
}

func TestLongWorkIsRationedWhileMeasuring(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.db")
	newWriter(t, path).start()
	s := serveAs(t, "127.0.0.1", path)
	s.following.Store(true)

	made := 0
	build := func(*store.Store, bench.Run) ([]byte, error) {
		made++
		return []byte("made"), nil
	}
	for range 5 {
		s.feed.publish(&snapshot{Run: 2})
		content, err := s.produce(&s.reports, 2, build)
		if err != nil || made != 1 || string(content) != "made" {
			t.Fatalf("made %d times: %v", made, err)
		}
	}

	s.throttle.restUntil = time.Now().Add(time.Hour)
	if _, err := s.produce(&s.reports, 1, build); !errors.Is(err, errBusy) {
		t.Errorf("during the rest: %v", err)
	}

	s.feed.publish(&snapshot{Run: 2, Finished: true})
	if _, err := s.produce(&s.reports, 2, build); err != nil || made != 2 {
		t.Errorf("the finished run's report is the old one: %v", err)
	}
	if got := ask(s, "GET", "http://localhost/report/9"); got.Code != http.StatusNotFound {
		t.Errorf("a run that is not there: %d", got.Code)
	}
}

func TestLinksAreForAddressesThatAPhoneCanReach(t *testing.T) {
	var addresses []net.IP
	for _, text := range []string{"127.0.0.1", "fe80::1", "2001:db8::1", "192.0.2.1", "198.51.100.1"} {
		addresses = append(addresses, net.ParseIP(text))
	}
	if got := reachable(addresses); !slices.EqualFunc(got, addresses[3:], net.IP.Equal) {
		t.Errorf("got %v", got)
	}
}

func TestQRCodeIsBlackOnWhite(t *testing.T) {
	const link = "http://192.0.2.1:8920/ABCDEFGHIJKLMNOPQRSTUVWXYZ/"
	text, err := QRCode(link, true)
	check(t, err)
	code, err := qrcode.New(link, qrcode.Low)
	check(t, err)

	lines := regexp.MustCompile("\x1b\\[38;5;16;48;5;231m(.*)\x1b\\[0m\n").FindAllStringSubmatch(text, -1)
	for y, row := range code.Bitmap() {
		ink := [2]string{"█▀", "█▄"}[y%2]
		for x, dark := range row {
			if strings.ContainsRune(ink, []rune(lines[y/2][1])[x]) != dark {
				t.Fatalf("module %d,%d is wrong in\n%s", x, y, text)
			}
		}
	}
}

func TestThePageIsTranslated(t *testing.T) {
	source, err := files.ReadFile("page.html")
	check(t, err)
	calls := regexp.MustCompile(`{{T "(.*?)"}}`).FindAllSubmatch(source, -1)
	if len(calls) == 0 || len(calls) != bytes.Count(source, []byte("{{T ")) {
		t.Fatal("not all texts were found")
	}

	blank := regexp.MustCompile(`{\w+}`)
	for _, call := range calls {
		english := string(call[1])
		japanese := wording.Japanese.Text(english)
		if japanese == english || blank.FindString(japanese) != blank.FindString(english) {
			t.Errorf("%q is %q", english, japanese)
		}
	}
}

func BenchmarkSnapshot(b *testing.B) {
	for name, exchanges := range map[string]int{"1k": 500, "1M": 500_000} {
		b.Run(name, func(b *testing.B) {
			f := &follower{path: filepath.Join(b.TempDir(), "a.db")}
			newWriter(b, f.path).exchange(exchanges, 10)
			check(b, f.open())
			defer f.close()

			for b.Loop() {
				_, err := f.read(&snapshot{})
				check(b, err)
			}
		})
	}
}

// BenchmarkCommitToPage commits just after each poll, which is the worst time.
func BenchmarkCommitToPage(b *testing.B) {
	path := filepath.Join(b.TempDir(), "a.db")
	w := newWriter(b, path)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(b, err)
	s := Serve(listener, Config{Database: path})
	defer s.Close()
	s.Follow()

	response, err := http.Get(s.Links()[0] + "events")
	check(b, err)
	defer func() { _ = response.Body.Close() }()
	events := bufio.NewReader(response.Body)

	for meters := 1; b.Loop(); meters++ {
		p := w.packet(bench.Out, bench.Lost)
		p.Distance = new(radio.Meters(meters))
		w.record(p)

		for line := ""; !strings.Contains(line, fmt.Sprintf(`"distance_m":%d,`, meters)); {
			line, err = events.ReadString('\n')
			check(b, err)
		}
	}
}
