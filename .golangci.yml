version: "2"
run:
  tests: true
linters:
  default: standard
  enable: [errorlint, misspell, nolintlint, revive, unconvert, wastedassign]
  settings:
    errcheck:
      # Output goes through buffered writers, whose Flush reports the first error.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    misspell:
      ignore-rules: [analyses]
  exclusions:
    presets: [std-error-handling]
