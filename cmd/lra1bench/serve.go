package main

import (
	"context"
	"errors"
	"net"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/cmd/lra1bench/internal/live"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/driver"
	"lra1bench/internal/message"
	"lra1bench/internal/present"
)

func (a *app) serveCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "serve", Short: "Show a live page, for a phone",
		Long: "Serve a read-only page that follows the database while another lra1bench measures, until Ctrl-C.\n" +
			"On any address but loopback it needs a token, which is printed as a link and a QR code.",
		Example: "  lra1bench serve\n  lra1bench serve --listen 0.0.0.0:8920",
	}, a.serve, options.Set{options.ListenAddress, options.Terrain})
}

// withServe gives a measuring command --serve, whose address is optional.
func withServe(c *cobra.Command) *cobra.Command {
	options.Serve.AddTo(c.Flags())
	flag := c.Flags().Lookup(options.Serve.Name())
	flag.NoOptDefVal = options.DefaultAddress

	checkArgs := c.Args
	c.Args = func(c *cobra.Command, args []string) error {
		// Without "=", an optional value arrives as an argument.
		if len(args) == 1 && flag.Value.String() == options.DefaultAddress && strings.Contains(args[0], ":") {
			return flag.Value.Set(args[0])
		}
		return checkArgs(c, args)
	}
	return c
}

type servingJSON struct {
	Links []string `json:"links"`
}

func (a *app) serve(ctx context.Context, _ []string) error {
	address := options.ListenAddress.Get(a.options)
	if _, err := strconv.ParseBool(address); err == nil && a.options.From(options.ListenAddress) != options.Flag {
		address = options.DefaultAddress // that setting is walk's --listen
	}

	switch db, err := store.OpenToRead(options.DB.Get(a.options)); {
	case errors.Is(err, store.ErrNoDatabase):
		a.term.Sayf("There is no database %s yet. The page waits for it.", options.DB.Get(a.options))
	case errors.Is(err, store.ErrOlderFormat):
		a.term.Sayf("The page waits: %v.", err)
	case err != nil:
		return err
	default:
		_ = db.Close() // nothing was written
	}

	server, err := a.startPage(options.ListenAddress, address)
	if err != nil {
		return err
	}
	defer server.Close()
	server.Follow()

	links := server.Links()
	err = a.show(servingJSON{links}, func(p *present.Page) {
		for _, link := range links {
			p.Add(present.Verbatim, message.Text(link))
		}
	})
	if err != nil {
		return err
	}
	a.explainAccess(server, options.ListenAddress)
	a.term.Sayf("The page is served until Ctrl-C.")

	<-ctx.Done()
	return nil
}

func (a *app) startPage(flag options.Key, address string) (*live.Server, error) {
	_, port, err := net.SplitHostPort(address)
	if _, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil {
		a.options.Check(flag, message.Errorf("%q is not HOST:PORT, such as 127.0.0.1:8920 or 0.0.0.0:8920", address))
	}
	if err := a.options.Err(); err != nil {
		return nil, err
	}
	ground, err := a.optionalTerrain()
	if err != nil {
		return nil, err
	}

	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, message.Errorf("the page cannot be served: %w. Give --%s another port, or port 0 for any free one", err, flag.Name())
	}
	return live.Serve(listener, live.Config{Database: options.DB.Get(a.options), Language: a.language, Ground: ground, Version: toolVersion()}), nil
}

// explainAccess writes past the terminal's wrapping, which would tear a link or a code.
func (a *app) explainAccess(server *live.Server, flag options.Key) {
	if !server.Public() {
		a.term.Sayf("Only this computer can open the page. For a phone, give `%s 0.0.0.0:8920`.", "--"+flag.Name())
		return
	}

	coloured := term.IsTerminal(int(os.Stderr.Fd())) && enableColour(os.Stderr)
	for _, link := range server.Links() {
		if code, err := live.QRCode(link, coloured); err == nil { // the link will do without
			a.term.Show(code + link + "\n")
		}
	}
	a.term.Sayf("Scan the code of the network that the phone is on. Anyone with the link can read all runs, and it is not encrypted.")
}

// serving does a job's work, with the live page around it under --serve.
func (a *app) serving(ctx context.Context, job *session.Job, work func() error) error {
	address := options.Serve.Get(a.options)
	wanted, notBool := strconv.ParseBool(address)
	switch {
	case address == "", notBool == nil && !wanted:
		return work()
	case wanted:
		address = options.DefaultAddress
	}

	server, err := a.startPage(options.Serve, address)
	if err != nil {
		return err
	}
	defer server.Close()
	if !server.Public() {
		a.term.Sayf("The live page is at %s", server.Links()[0])
	}
	a.explainAccess(server, options.Serve)

	onStart := job.OnStart
	job.OnStart = func(run bench.Run) {
		server.Follow()
		if onStart != nil {
			onStart(run)
		}
	}
	if job.Simulated() {
		a.term.Sayf("Under --serve the simulation runs in real time. Ctrl-C ends it.")
		job.OnPackets = inRealTime(ctx, job.OnPackets)
	}

	err = work()
	if err == nil && a.attended {
		a.linger(ctx)
	}
	return err
}

// linger keeps the page, and the report, for whoever is still up the pole.
func (a *app) linger(ctx context.Context) {
	endedByKey := ctx.Err() != nil && strings.HasPrefix(context.Cause(ctx).Error(), os.Interrupt.String())
	if ctx.Err() != nil && !endedByKey { // the system wants the program gone
		return
	}

	again, stop := signal.NotifyContext(context.WithoutCancel(ctx), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	a.term.Sayf("The page is served until Ctrl-C.")
	<-again.Done()
}

// inRealTime holds a simulation back to the pace of its packets. next may be nil.
func inRealTime(ctx context.Context, next func([]*bench.Packet)) func([]*bench.Packet) {
	var virtualStart, realStart time.Time
	return func(packets []*bench.Packet) {
		if next != nil {
			next(packets)
		}

		for _, p := range packets {
			if virtualStart.IsZero() {
				virtualStart = p.Time
				realStart = time.Now()
			}
			due := realStart.Add(p.Time.Sub(virtualStart))
			_ = driver.WallClock{}.Sleep(ctx, time.Until(due)) // the measurement sees ctx end
		}
	}
}
