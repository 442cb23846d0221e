version: "2"
run:
  build-tags: [scorecard]
linters:
  default: standard
  enable: [copyloopvar, errorlint, gocritic, misspell, nilnesserr, revive, rowserrcheck, unconvert, unparam, wastedassign]
  settings:
    errcheck:
      # Closing what was only read, or whose writes are committed already, cannot lose anything.
      exclude-functions:
        - (*os.File).Close
        - (*database/sql.Rows).Close
        - (*database/sql.Stmt).Close
        - (*lra1bench/bench/store.Store).Close
        - (*lra1bench/bench/textfile.File).Close
        - fmt.Fprint
        - fmt.Fprintln
        - fmt.Fprintf
formatters:
  enable: [gofmt]
