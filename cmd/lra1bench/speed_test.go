//go:build linux

package main

import (
	"bufio"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"lra1bench/driver/radio"
)

// The benchmarks time whole processes, once each: use -benchtime 1x.

func built(b *testing.B) string {
	program := filepath.Join(b.TempDir(), "lra1bench")
	if out, err := exec.CommandContext(b.Context(), "go", "build", "-o", program, ".").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	return program
}

func BenchmarkSweep(b *testing.B) {
	program := built(b)
	// The modules take turns, so each one's pause passes while the other sends.
	var floor time.Duration
	for sf := 7; sf <= 10; sf++ {
		t := radio.MustMode(fmt.Sprintf("SF%dBW125", sf)).Timing(36, 10)
		floor += 40 * (t.Sense + t.Airtime)
	}

	for _, far := range []struct{ name, end, home string }{
		{"wired", "wired", ""},
		{"responder", "responder", "SF12BW125"},
		{"responder-SF7", "responder", "SF7BW125"},
	} {
		for _, latency := range []string{"0.5ms", "16ms"} {
			b.Run(far.name+"/"+latency, func(b *testing.B) {
				var home []string
				if far.home != "" {
					home = []string{"--home-mode", far.home}
				}
				f := newField(b, program, append(home, "--sim-far", far.end, "--sim-usb-latency", latency)...)
				args := append([]string{"sweep", "--json", "--sf", "7-10", "--port", f.Near}, home...)
				if far.home == "" {
					args = append(args, "--peer-port", f.Far)
				}
				time.Sleep(time.Second) // the modules have only just been switched on

				for b.Loop() {
					f.expect(f.run(0, args...), "results.len=4", "results.0.out.received=20", "results.3.back.received=20")
				}
				b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)/floor.Seconds(), "x-floor")
			})
		}
	}
}

// writeMillion writes a survey of 50 spots, or a walk with a position for each packet.
func writeMillion(path string, walk bool) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer file.Close()
	out, random, start := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 1)), time.Unix(1.7e9, 0).UTC()
	fmt.Fprintln(out, "time,distance_m,latitude,longitude,mode,power_dbm,direction,received,rssi_dbm,snr_db")
	for i := range 1_000_000 {
		mode, d, position := radio.MustMode(fmt.Sprintf("SF%dBW125", 7+i/40%6)), float64(40*(1+i/20_000)), ","
		if walk {
			d = 10 + 2000*random.Float64()
			north, east := math.Sincos(2 * math.Pi * random.Float64())
			position = fmt.Sprintf("%.6f,%.6f", 35.853+d*north/111195, 139.58+d*east/90130)
		}
		fate := "0,,"
		if level := -15 - 36*math.Log10(d) + 5*random.NormFloat64(); level > float64(mode.Sensitivity()) {
			fate = fmt.Sprintf("1,%.0f,%.0f", level, min(level+117, 10))
		}
		fmt.Fprintf(out, "%s,%.1f,%s,%v,13,%s,%s\n", start.Add(time.Duration(i)*time.Second).Format(time.RFC3339), d, position, mode, []string{"out", "back"}[i%2], fate)
	}
	return out.Flush()
}

func BenchmarkMillionPackets(b *testing.B) {
	program := built(b)
	for _, shape := range []string{"spots", "walk"} {
		b.Run(shape, func(b *testing.B) {
			f := &field{tb: b, dir: b.TempDir()}
			f.must(writeMillion(filepath.Join(f.dir, "million.csv"), shape == "walk"))
			// best returns the quickest of three runs, in seconds.
			best := func(name, fresh string, command ...string) (seconds float64) {
				seconds, megabytes := math.Inf(1), 0.0
				for range 3 {
					_ = os.Remove(filepath.Join(f.dir, fresh+".db"))
					f.program = command[0]
					c, start := f.command(command[1:]...), time.Now()
					f.must(c.Run())
					seconds, megabytes = min(seconds, time.Since(start).Seconds()), float64(c.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1024
				}
				b.Logf("%-18s %5.2f s %4.0f MB", name, seconds, megabytes)
				return seconds
			}
			band := map[string]string{"spots": "distance_m", "walk": "CAST(distance_m / 100 AS INTEGER)"}[shape]
			for b.Loop() {
				b.ReportMetric(best("import", "lra1bench", program, "import", "million.csv", "--origin", "35.853,139.58")/
					best("sqlite3 .import", "shell", "sqlite3", "shell.db", ".import --csv million.csv packets"), "import-x-shell")
				b.ReportMetric(best("compare", "", program, "compare")/best("sqlite3 GROUP BY", "", "sqlite3", "lra1bench.db",
					`SELECT count(*), sum(outcome = 'received'), sum(outcome = 'blocked'), avg(rssi_dbm), avg(rssi_dbm * rssi_dbm)
					FROM packets WHERE run_id = 1 GROUP BY `+band+`, mode, power_dbm, direction`), "compare-x-shell")
				best("fit", "", program, "fit")
				best("report", "", program, "report", "-o", "report.html")
				info, err := os.Stat(filepath.Join(f.dir, "report.html"))
				f.must(err)
				b.ReportMetric(float64(info.Size())/1e6, "report-MB")
			}
		})
	}
}
