//go:build unix

package main

import (
	"bufio"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/creack/pty"
)

var screenshots = flag.String("screenshots", "", "`folder` for pictures of the live page")

// backpack runs the program in one folder.
type backpack struct {
	*testing.T
	folder string
}

func (f backpack) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

func (f backpack) command(args ...string) *exec.Cmd {
	c := exec.CommandContext(f.Context(), "lra1bench", args...)
	c.Dir = f.folder
	c.Env = append(os.Environ(), "HOME="+f.folder, "XDG_CONFIG_HOME="+f.folder, "LRA1BENCH_LANG=en", "TERM=xterm")
	return c
}

// start waits for the command's first JSON, unless result is nil.
func (f backpack) start(result any, args ...string) *exec.Cmd {
	c := f.command(args...)
	out, err := c.StdoutPipe()
	f.must(err)
	f.must(c.Start())
	f.Cleanup(func() { _ = c.Wait() })

	if result != nil {
		f.must(json.NewDecoder(out).Decode(result))
	}
	return c
}

// phone is a narrow browser.
type phone struct {
	backpack
	ctx context.Context
}

func newPhone(f backpack) phone {
	browser, err := exec.LookPath("chromium")
	if err != nil && os.Getenv("CI") == "" {
		f.Skip("no chromium on the PATH")
	}

	ctx, cancel := chromedp.NewExecAllocator(context.Background(), append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(browser),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true))...)
	f.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	f.Cleanup(cancel)
	return phone{f, ctx}
}

func (p phone) open(link string) {
	p.must(chromedp.Do(p.ctx, chromedp.EmulateViewport(360, 740), chromedp.Navigate(link)))
}

func (p phone) await(claim, script string) {
	p.Helper()
	for deadline := time.Now().Add(90 * time.Second); time.Now().Before(deadline); time.Sleep(100 * time.Millisecond) {
		if holds, _ := chromedp.Run(p.ctx, chromedp.Evaluate[bool](script)); holds { // a page that is loading fails
			return
		}
	}
	text, err := chromedp.Run(p.ctx, chromedp.Evaluate[string](`document.body.innerText`))
	p.Fatalf("expected that %s, in\n%s (%v)", claim, text, err)
}

func (p phone) awaitState(state string) {
	p.Helper()
	p.await("the page is "+state, fmt.Sprintf(`document.body.dataset.state == %q`, state))
}

func (p phone) look(name string) {
	p.Helper()
	p.await("nothing sticks out", `[document.documentElement, ...document.querySelectorAll("#figures div")].every(e => e.scrollWidth <= e.clientWidth)`)
	if *screenshots == "" {
		return
	}
	picture, err := chromedp.Run(p.ctx, chromedp.FullScreenshot(100))
	p.must(err)
	p.must(os.WriteFile(filepath.Join(*screenshots, name+".png"), picture, 0o600))
}

// checkTone starts the tone, and suspends it as a screen lock does.
func (p phone) checkTone(warning, picture string) {
	p.Helper()
	warned := fmt.Sprintf(`$("header").innerText.includes(%q)`, warning)
	sounding := `tone.context.state == "running" && pitch() > 220 && !` + warned
	suspend := func() {
		p.await("it is suspended", `tone.context.suspend(), true`)
		p.await("the silence is explained", warned)
	}

	p.await("the browser has an audio session", `navigator.audioSession ??= {}, !`+warned)
	p.must(chromedp.Do(p.ctx, chromedp.Click("#tone")))
	p.await("the tone starts as playback", sounding+` && navigator.audioSession.type == "playback"`)

	suspend()
	p.look(picture)
	p.must(chromedp.Do(p.ctx, chromedp.Click("#halted")))
	p.await("a tap resumes the tone", sounding)

	suspend()
	p.await("the page is shown again", `document.dispatchEvent(new Event("visibilitychange"))`)
	p.await("that resumes the tone", sounding)
}

func TestServeFollowsAWalkInABrowser(t *testing.T) {
	t.Parallel()
	const note = `</p><script>document.title="x"</script><img src=x>{{.}}アンテナB`
	f := backpack{t, t.TempDir()}
	p := newPhone(f)

	var serving servingJSON
	server := f.start(&serving, "serve", "--listen", "127.0.0.1:0", "--json")
	link := serving.Links[0]
	p.open(link)
	p.awaitState("waiting")

	var ports servedJSON
	f.start(&ports, "sim", "--walk", "--distance", "500m", "--sim-far", "responder", "--home-mode", "SF7BW125", "--json")
	walk := f.start(nil, "walk", "--port", ports.Near, "--gps-port", ports.GPS, "--origin", ports.Origin, "--home-mode", "SF7BW125", "--note", note, "--yes")
	p.awaitState("live")
	p.await("all figures show", `state.points.length >= 12 && [...document.querySelectorAll("#figures b")].every(b => /\d/.test(b.innerText))`)
	p.await("they fit the first screen", `$("#figures").getBoundingClientRect().bottom < 600`)
	p.await("it is labelled", `$("header").innerText.includes("SIMULATED")`)
	p.await("the track is drawn", `$("#map .track").getTotalLength() > 0`)
	noteIsText := fmt.Sprintf(`document.body.innerText.includes(%q) && document.title != "x" && !document.querySelector("img[src=x]")`, note)
	p.await("the note is text", noteIsText)
	p.await("nothing comes from elsewhere", `performance.getEntriesByType("resource").every(r => r.name.startsWith(location.origin))`)
	p.checkTone("NO SOUND", "halted")
	p.look("live")

	f.must(walk.Process.Signal(syscall.SIGSTOP))
	p.awaitState("quiet")
	p.await("the tone stops", `pitch() === null`)
	p.look("stale")
	f.must(walk.Process.Signal(syscall.SIGCONT))
	p.awaitState("live")

	f.must(server.Process.Signal(syscall.SIGSTOP)) // as Wi-Fi fails: without an error
	p.awaitState("offline")
	f.must(server.Process.Kill())
	_ = server.Wait()
	f.start(&serving, "serve", "--listen", strings.Trim(strings.TrimPrefix(link, "http:"), "/"), "--json", "--lang", "ja")
	p.awaitState("live")

	p.open(link)
	p.await("it is Japanese", `$("#status").innerText == "ライブ表示" && document.documentElement.lang == "ja"`)
	p.checkTone("音が出ていません", "halted-ja")
	f.must(walk.Process.Signal(os.Interrupt))
	p.awaitState("ended")

	f.must(f.command("walk", "--sim", "--sim-tour", "--mode", "SF7BW125", "--home-mode", "SF7BW125", "--duration", "50m", "--interval", "10s").Run())
	p.await("the next run is mapped", `state.run == 2 && state.finished && $("#areas .holds").getTotalLength() > 0`)
	p.await("the map is explained in Japanese", `$("#caveats p") && !/[a-z]+ [a-z]+ [a-z]+/.test($("#ground").textContent)`)
	p.look("map-ja")

	p.open(link + "runs")
	p.await("the note is text in the list", noteIsText)
	p.look("runs-ja")
	p.await("the link leads on", `document.querySelector("a[href='report/1']").click(), true`)
	p.await("the report has its style", `location.pathname == "/report/1" && document.styleSheets.length > 0 && `+noteIsText)
}

func TestServeOnABusyPortTouchesNothing(t *testing.T) {
	t.Parallel()
	f := backpack{t, t.TempDir()}
	busy, err := net.Listen("tcp", "127.0.0.1:0")
	f.must(err)
	defer func() { _ = busy.Close() }()

	out, err := f.command("sweep", "--sim", "--trace", "uart.txt", "--serve", busy.Addr().String()).CombinedOutput()
	left, _ := os.ReadDir(f.folder)
	if err == nil || !strings.Contains(string(out), "Give --serve another port") || len(left) > 0 {
		t.Errorf("%v, leaving %v:\n%s", err, left, out)
	}
}

func TestServeOutlastsAWalkEndedAtTheTerminal(t *testing.T) {
	t.Parallel()
	f := backpack{t, t.TempDir()}
	walk := f.command("walk", "--sim", "--mode", "SF7BW125", "--home-mode", "SF7BW125", "--serve=127.0.0.1:0")
	terminal, err := pty.StartWithSize(walk, &pty.Winsize{Rows: 40, Cols: 200})
	f.must(err)
	defer terminal.Close()
	watchdog := time.AfterFunc(2*time.Minute, func() { _ = walk.Process.Kill() })
	defer watchdog.Stop()

	awaitLine := func(lines *bufio.Scanner, pattern string) string {
		for lines.Scan() {
			if found := regexp.MustCompile(pattern).FindString(lines.Text()); found != "" {
				return found
			}
		}
		t.Fatalf("no line has %s", pattern)
		return ""
	}
	get := func(url string) io.Reader {
		response, err := http.Get(url)
		f.must(err)
		t.Cleanup(func() { _ = response.Body.Close() })
		return response.Body
	}

	screen := bufio.NewScanner(terminal)
	link := awaitLine(screen, `http://127\S+/`)
	events := bufio.NewScanner(get(link + "events"))
	awaitLine(events, `"finished":false.*"margin_db":\d`)

	f.must(walk.Process.Signal(os.Interrupt))
	awaitLine(screen, "served until Ctrl-C")
	awaitLine(events, `"finished":true`)
	awaitLine(bufio.NewScanner(get(link+"report/1")), "SIMULATED")

	f.must(walk.Process.Signal(os.Interrupt))
	f.must(walk.Wait())
}
