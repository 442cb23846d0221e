package main

import (
	"context"
	"encoding/gob"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"

	"github.com/rogpeppe/go-internal/testscript"
)

// worker is the one process that runs all of a script's commands. Starting one for each
// is slow, and parallel scripts cannot share a process's folder and environment.
type worker struct {
	requests *gob.Encoder
	replies  *gob.Decoder
}

type request struct {
	Args []string
	Env  map[string]string
}

type reply struct {
	Code           int
	Stdout, Stderr string
}

func work() {
	requests, replies := gob.NewDecoder(os.Stdin), gob.NewEncoder(os.Stdout)
	for r := (request{}); requests.Decode(&r) == nil; r = (request{}) {
		for name, value := range r.Env {
			_ = os.Setenv(name, value) // the names are valid
		}
		var stdout, stderr strings.Builder
		code := run(context.Background(), r.Args, strings.NewReader(""), &stdout, &stderr)
		if replies.Encode(reply{code, stdout.String(), stderr.String()}) != nil {
			return
		}
	}
}

func startWorker(env *testscript.Env) error {
	c := exec.Command("lra1bench-worker")
	c.Dir, c.Env, c.Stderr = env.Cd, env.Vars, os.Stderr
	in, err := c.StdinPipe()
	if err != nil {
		return err
	}
	out, err := c.StdoutPipe()
	if err != nil {
		return err
	}
	env.Values["worker"] = worker{gob.NewEncoder(in), gob.NewDecoder(out)}
	env.Defer(func() { _, _ = in.Close(), c.Wait() }) // a crash has failed its command already
	return c.Start()
}

// variables returns those that any script sets, since testscript does not list them.
var variables = sync.OnceValue(func() (names []string) {
	scripts, _ := filepath.Glob("testdata/script/*.txtar")
	for _, path := range scripts {
		text, _ := os.ReadFile(path) // testscript reports the error
		for _, match := range regexp.MustCompile(` ([A-Z][A-Z0-9_]+)=`).FindAllSubmatch(text, -1) {
			names = append(names, string(match[1]))
		}
	}
	return names
})

func call(ts *testscript.TestScript, args []string) (r reply) {
	defer takeCore()()
	w, env := ts.Value("worker").(worker), map[string]string{}
	for _, name := range variables() {
		env[name] = ts.Getenv(name)
	}
	ts.Check(w.requests.Encode(request{args, env}))
	ts.Check(w.replies.Decode(&r))
	return r
}

// exits CODE ARGS… runs lra1bench and checks its exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	r := call(ts, args[1:])
	fmt.Fprint(ts.Stdout(), r.Stdout)
	fmt.Fprint(ts.Stderr(), r.Stderr)
	if fmt.Sprint(r.Code) != args[0] {
		ts.Fatalf("exit code %d, want %s", r.Code, args[0])
	}
}

// run ARGS… is exec lra1bench ARGS… in the worker.
func runInWorker(ts *testscript.TestScript, negated bool, args []string) {
	if negated {
		ts.Fatalf("name the exit code with exits")
	}
	exits(ts, false, append([]string{"0"}, args...))
}
